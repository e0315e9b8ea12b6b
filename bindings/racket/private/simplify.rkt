#lang racket/base
;; The simplifier.

(require ffi/unsafe "abi.rkt" "call.rkt" "errors.rkt" "flat.rkt" "handle.rkt" "memory.rkt" "options.rkt" "proof.rkt"
         "rules.rkt" "terms.rkt")

(provide (struct-out simplified) simplified-note simplified-proof (struct-out simplified-fpcore)
         simplify simplify-all simplify-each simplify-fpcore call-with-progress)

(struct simplified (expr cost stop-reason iterations nodes) #:transparent)

;; What else is known of a result is kept beside it, since programs match on the fields above.
(define notes (make-weak-hasheq))
(define proofs (make-weak-hasheq))

(define (simplified-note result)
  (hash-ref notes result #f))

(define (simplified-proof result)
  (hash-ref proofs result #f))

(struct simplified-fpcore (text notes failures) #:transparent)

;; Calls a function whose last input is the options.
(define (call-with-progress who function inputs given progress syntax)
  (define (report _user finished stop)
    (ptr-set! (address->pointer stop) _stdbool (eq? (progress finished) #t)))
  (define price (serve-given-cost who given))
  (define (serve type arguments)
    (if (eq? type 'cost_fn) (price type arguments) (apply report arguments)))
  (using ([options (options->c who given syntax)])
    (when progress
      (call who c:options_set_progress options #t 0 #f))
    (call/worker who function (append inputs (list options)) #:serve serve #:options options)))

(define (call-simplifier who function input rules given progress [syntax 'sexp])
  (call-with-progress who function (list input (rules-handle (as-rules who rules))) given progress syntax))

;; Gives a procedure that reads a result in the form that its input had.
(define (result-reader who results exprs syntax)
  (define datums (and (not (andmap string? exprs)) (terms->datums who results)))
  (λ (index input)
    (if (string? input)
        (term->text who results index syntax)
        (or (vector-ref datums index) (check-item who results index)))))

(define-syntax-rule (value-or-failure body ...)
  (with-handlers ([exn:fail:eqsat? values]) body ...))

;; Gives the library's list of the expressions that can be put into one, and for each expression #f or why it cannot.
(define (gather who exprs syntax)
  (define terms (value-or-failure (exprs->terms who exprs syntax)))
  (cond
    [(handle? terms) (values terms (map (λ (_) #f) exprs))]
    [else
     (define (failure-of expr)
       (value-or-failure (using ([alone (exprs->terms who (list expr) syntax)])
                           ;; Infix among datums is read here, and other text by the simplifier.
                           (when (eq? syntax 'infix) (check-item who alone 0))
                           #f)))
     (define failures (map failure-of exprs))
     (define good (for/list ([expr (in-list exprs)] [failure (in-list failures)] #:unless failure) expr))
     (values (exprs->terms who good syntax) failures)]))

;; Maps over the expressions and their numbers, and puts the number into a failure.
(define (map-items procedure items)
  (define current 0)
  (with-handlers ([exn:fail:eqsat? (λ (failure) (raise (prefix-failure failure (format "item ~a" current))))])
    (for/list ([item (in-list items)] [index (in-naturals)])
      (set! current index)
      (procedure index item))))

(define/options (simplify expr [rules #f] #:syntax [syntax 'sexp])
  (given time run graph algebra simplifier cost until numbers)
  (using ([terms (exprs->terms 'simplify (list expr) syntax)]
          [results (call-simplifier 'simplify c:simplify_terms terms rules given #f syntax)])
    ((result-reader 'simplify results (list expr) syntax) 0 expr)))

(define/options (simplify-all exprs [rules-like #f] #:syntax [syntax 'sexp] #:progress [progress #f])
  (given time run graph algebra simplifier cost until numbers batch)
  (define who 'simplify-all)
  (define rules (as-rules who rules-like))
  (define-values (gathered failures) (gather who exprs syntax))
  ;; Bad input is refused before any work that its error would waste. Under a theory only the simplifier can tell
  ;; which texts are bad.
  (define final? (or (not rules) (equal? (rules-theory rules) "")))
  (map-items (λ (index failure) (cond [failure (raise failure)] [final? (check-item who gathered index)])) failures)
  (using ([terms gathered] [results (call-simplifier who c:simplify_terms terms rules given progress syntax)])
    (map-items (result-reader who results exprs syntax) exprs)))

(define/options (simplify-each exprs [rules #f] #:syntax [syntax 'sexp] #:progress [progress #f])
  (given time run graph algebra simplifier cost until numbers batch proofs)
  (define who 'simplify-each)
  (define-values (gathered failures) (gather who exprs syntax))
  (using ([terms gathered] [results (call-simplifier who c:simplify_terms terms rules given progress syntax)])
    (define read-result (result-reader who results exprs syntax))
    (define (outcome index expr)
      (value-or-failure
       (define result (read-result index expr))
       (define-values (reason iterations nodes) (call who c:terms_outcome results index))
       (define details (simplified result (call who c:terms_cost results index) (stop-reason reason) iterations nodes))
       (for ([note (in-list (text->lines (call who c:terms_note results index)))])
         (hash-set! notes details note))
       (when (member '(#:proofs? . #t) given)
         (hash-set! proofs details (read-proof who (call who c:terms_proof results index))))
       details))
    (for/fold ([outcomes '()] [index 0] #:result (reverse outcomes))
              ([expr (in-list exprs)] [failure (in-list failures)])
      (values (cons (or failure (outcome index expr)) outcomes) (if failure index (add1 index))))))

(define/options (simplify-fpcore text [rules #f] #:progress [progress #f])
  (given time run graph algebra simplifier cost)
  (define-values (result lines failures) (call-simplifier 'simplify-fpcore c:simplify_fpcore text rules given progress))
  (simplified-fpcore result (text->lines lines) failures))
