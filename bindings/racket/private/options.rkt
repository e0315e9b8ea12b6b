#lang racket/base
;; The keyword options that several procedures share: their groups, their contracts, and the library's form of them.

(require (for-syntax racket/base racket/syntax) racket/contract/base "abi.rkt" "call.rkt" "cost.rkt" "pattern.rkt"
         "rules.rkt" "terms.rkt")

(provide (struct-out backoff) size/c define/options ->/options options->c serve-given-cost)

(define size/c (flat-named-contract 'size/c (and/c exact-nonnegative-integer? fixnum?)))

(struct backoff (match-limit ban-length) #:transparent)

;; A keyword that `options->c` does not name sets the library's option of that name, less any question mark.
(begin-for-syntax
  (define groups
    (hasheq 'time (list #'[#:time-limit (>=/c 0)])
            'run (list #'[#:iteration-limit size/c] #'[#:node-limit size/c] #'[#:memory-limit size/c]
                       #'[#:threads size/c] #'[#:scheduler (or/c 'backoff 'simple)] #'[#:backoff backoff?]
                       #'[#:rule-backoff (hash/c (or/c symbol? string?) backoff? #:flat? #t)]
                       #'[#:prune? boolean?])
            'graph (list #'[#:fold? boolean?] #'[#:assumptions list?] #'[#:analysis? boolean?])
            'proofs (list #'[#:proofs? boolean?])
            'theory (list #'[#:theory (or/c #f rules/c)])
            'until (list #'[#:until list?])
            'algebra (list #'[#:algebra? boolean?])
            'simplifier (list #'[#:rounds size/c] #'[#:keep-accuracy? boolean?])
            'cost (list #'[#:cost (or/c #f cost/c)])
            'numbers (list #'[#:decimals? boolean?] #'[#:digits size/c])
            'optimizer (list #'[#:iteration-limit size/c] #'[#:node-limit size/c] #'[#:memory-limit size/c]
                             #'[#:threads size/c] #'[#:assumptions list?] #'[#:rounds size/c]
                             #'[#:keep-accuracy? boolean?])
            'batch (list #'[#:shared-graph? boolean?])))

  (define (options-of names)
    (apply append (for/list ([name (syntax->datum names)]) (hash-ref groups name)))))

(define absent (string->uninterned-symbol "absent"))

;; Defines a procedure that also takes the keywords of some groups. `given` pairs those it got with their values.
(define-syntax (define/options stx)
  (syntax-case stx ()
    [(_ (name formal ...) (given group ...) body ...)
     (with-syntax* ([([keyword _] ...) (options-of #'(group ...))]
                    [(value ...) (generate-temporaries #'(keyword ...))])
       #'(define (name formal ... (~@ keyword [value absent]) ...)
           (define given (filter (λ (option) (not (eq? (cdr option) absent))) (list (cons 'keyword value) ...)))
           body ...))]))

(define-syntax (->/options stx)
  (syntax-case stx ()
    [(_ required (optional ...) names range)
     (with-syntax ([([keyword contract] ...) (options-of #'names)])
       #'(->* required (optional ... (~@ keyword contract) ...) range))]))

;; As `serve-cost`, for the cost among some options. Its function is given no graph.
(define (serve-given-cost who given)
  (define option (assq '#:cost given))
  (and option (serve-cost who #f (cdr option))))

;; What is not given keeps the library's default. `syntax` is that of the expressions that are text.
(define (options->c who given [syntax 'sexp])
  (define options (call who c:options_new))
  (define (set function . inputs) (apply call who function options inputs))
  (define (set-backoff rule settings)
    (set c:options_set_backoff rule (backoff-match-limit settings) (backoff-ban-length settings)))
  (define (texts exprs)
    (for/list ([expr (in-list (if (eq? syntax 'infix) (as-datums who exprs syntax) exprs))])
      (pattern->text who expr)))
  (for ([option (in-list given)])
    (define value (cdr option))
    (case (car option)
      [(#:time-limit) (set c:options_set_time_limit value)]
      [(#:iteration-limit) (set c:options_set_iteration_limit value)]
      [(#:node-limit) (set c:options_set_node_limit value)]
      [(#:memory-limit) (set c:options_set_memory_limit value)]
      [(#:threads) (set c:options_set_threads value)]
      [(#:scheduler) (set c:options_set_scheduler (name->constant 'scheduler value))]
      [(#:backoff) (set-backoff #f value)]
      [(#:rule-backoff) (hash-for-each value (λ (rule settings) (set-backoff (format "~a" rule) settings)) #t)]
      [(#:fold?) (set c:options_set_fold value)]
      [(#:assumptions) (set c:options_set_assumptions (texts value) (length value))]
      [(#:proofs?) (set c:options_set_proofs value)]
      [(#:shared-graph?) (set c:options_set_shared_graph value)]
      [(#:cost) (when value (set c:options_set_cost (cost-handle (as-cost who value))))]
      [(#:theory) (when value (set c:options_set "theory" (rules-theory (as-rules who value))))]
      [(#:until) (for ([term (in-list (texts value))]) (set c:options_set "until" term))]
      [else (set c:options_set (regexp-replace #rx"[?]$" (keyword->string (car option)) "")
                 (case value [(#t) "on"] [(#f) "off"] [else (format "~a" value)]))]))
  options)
