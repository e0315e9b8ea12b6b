#lang racket/base
;; The optimizer.

(require "abi.rkt" "call.rkt" "handle.rkt" "options.rkt" "simplify.rkt" "terms.rkt")

(provide (struct-out optimized) optimize)

(struct optimized (text outputs cost-before cost stop-reason) #:transparent)

(define/options (optimize exprs #:emit [target #f] #:function [function #f] #:arguments [arguments '()]
                          #:syntax [syntax 'sexp] #:progress [progress #f])
  (given time optimizer cost)
  (define who 'optimize)
  (when (and (not target) (or function (pair? arguments)))
    (raise-arguments-error who "#:function and #:arguments describe code, so they need #:emit"))
  (define of-code
    (for/list ([option (list* (cons '#:emit target) (cons '#:function function)
                              (map (λ (name) (cons '#:argument name)) arguments))]
               #:when (cdr option))
      option))
  (using ([terms (exprs->terms who exprs syntax)])
    (define-values (results text before after reason)
      (call-with-progress who c:optimize (list terms) (append given of-code) progress syntax))
    (optimized text (take-datums who results) before after (stop-reason reason))))
