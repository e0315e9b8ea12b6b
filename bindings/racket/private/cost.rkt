#lang racket/base
;; What extraction minimises.

(require ffi/unsafe "abi.rkt" "analysis.rkt" "atoms.rkt" "call.rkt" "egraph.rkt" "errors.rkt" "handle.rkt" "memory.rkt")

(provide cost? make-cost handle->cost egraph-call/cost)

(struct cost (handle function))

(define (handle->cost handle)
  (cost handle #f))

(define (build-cost who kind weights default-weight function)
  (define handle (call who c:cost_new (name->constant 'cost kind)))
  (unless (eqv? default-weight 1)
    (call who c:cost_set_weight handle #f default-weight))
  (for ([(op weight) (in-hash weights)])
    (define-values (_kind text) (atom->c who (check-atom who op)))
    (call who c:cost_set_weight handle text weight))
  (when function
    (call who c:cost_set_function handle #t 0 #f))
  (cost handle function))

(define (make-cost [kind 'size] #:weights [weights (hash)] #:default-weight [default-weight 1] #:function [function #f])
  (build-cost 'make-cost kind weights default-weight function))

(define (as-cost who value)
  (cond
    [(cost? value) value]
    [(eq? value 'size) (cost #f #f)]
    [(symbol? value) (build-cost who value (hash) 1 #f)]
    [(hash? value) (build-cost who 'size value 1 #f)]
    [else (build-cost who 'size (hash) 1 value)]))

(define ((serve-cost who egraph function) _type arguments)
  (define (ask _user _egraph id kind op children child-costs arity result)
    (define node (read-node kind op children arity (eclass id)))
    (define total (function egraph node (c->list (address->pointer child-costs) _double arity)))
    (unless (real? total)
      (fail who 'invalid-argument "the cost function gave ~e for ~e, which is not a real number" total (enode-op node)))
    (ptr-set! (address->pointer result) _double (real->double-flonum total)))
  (apply ask arguments))

;; Calls a function whose inputs after the graph are `before`, a cost, and `after`.
(define (egraph-call/cost who function egraph before cost-like #:options [options #f] . after)
  (define cost (as-cost who cost-like))
  (apply egraph-call who function egraph (append before (list (cost-handle cost)) after)
         #:serve (and (cost-function cost) (serve-cost who egraph (cost-function cost))) #:options options))
