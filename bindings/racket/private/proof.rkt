#lang racket/base
;; Proofs that two terms are equal.

(require ffi/unsafe "abi.rkt" "build.rkt" "call.rkt" "egraph.rkt" "errors.rkt" "handle.rkt" "memory.rkt" "options.rkt"
         "query.rkt" "report.rkt" "rules.rkt" "run.rkt" "terms.rkt")

(provide proof? proof-length (struct-out proof-step) proof-steps proof->string proof-check
         egraph-explain egraph-explain-conflict prove)

(struct proof (handle length))

(struct proof-step (kind name backward? path before after) #:transparent)

(define estimated-step-bytes 256)

;; A longer proof is mostly shared, so its length says nothing of its size.
(define most-steps-counted 100000)

(define (read-proof who handle)
  (define length (call who c:proof_length handle))
  (account! handle (* estimated-step-bytes (add1 (min length most-steps-counted))))
  (proof handle length))

(define (explain who egraph from to)
  (using ([terms (exprs->terms who (list from to))])
    (read-proof who (egraph-call who c:egraph_explain_terms egraph terms 0 1))))

(define (egraph-explain egraph from to)
  (explain 'egraph-explain egraph from to))

(define (egraph-explain-conflict egraph)
  (define who 'egraph-explain-conflict)
  (read-proof who (egraph-call who c:egraph_explain_conflict egraph)))

(define (proof->string proof #:shared? [shared? #f])
  (call 'proof->string c:proof_text (proof-handle proof) shared?))

(define (proof-steps proof)
  (define who 'proof-steps)
  (define handle (proof-handle proof))
  (define terms (take-datums who (call who c:proof_terms handle)))
  (begin0 (for/list ([before (in-list terms)] [after (in-list (cdr terms))] [index (in-naturals)])
            (define-values (kind name backward? path depth) (call who c:proof_step handle index))
            (proof-step (constant->name 'step kind) name backward? (c->list path _size depth) before after))
          (void/reference-sink handle)))

(define (proof-check proof [rules #f])
  (text->lines (call 'proof-check c:proof_check (proof-handle proof) (rules-handle (as-rules 'proof-check rules)))))

(define (conflict->string egraph)
  (define conflict (egraph-explain-conflict egraph))
  (with-handlers ([exn:fail:eqsat? (λ (_) (proof->string conflict #:shared? #t))])
    (proof->string conflict)))

(define/options (prove from to [rules #f]) (given time run graph)
  (define egraph (open-egraph 'prove (cons '(#:proofs? . #t) given) #f))
  (define-values (start end) (apply values (add-all! 'prove egraph (list from to))))
  (define report (run! 'prove egraph rules given (list (cons start end))))
  (define reason (report-stop-reason report))
  (cond
    [(eq? reason 'unsound) (fail 'prove 'unsound "~a\n~a" (report-description report) (conflict->string egraph))]
    [(egraph-equal? egraph start end) (begin0 (explain 'prove egraph from to) (egraph-close! egraph))]
    [(eq? reason 'saturated) (fail 'prove 'not-found "no proof: the rules saturated without one")]
    [else (fail 'prove 'not-found "no proof within the limits; the run stopped at its ~a" reason)]))
