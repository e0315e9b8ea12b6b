#lang racket/base
;; The kinds of extraction.

(require "abi.rkt" "atoms.rkt" "call.rkt" "cost.rkt" "egraph.rkt" "handle.rkt" "options.rkt" "terms.rkt")

(provide (struct-out extracted) (struct-out dag-result) roots->c egraph-call/cost egraph-extract egraph-extract-terms
         egraph-extract-cheapest egraph-extract-variants egraph-extract-dag egraph-extract-ilp)

(struct extracted (expr cost) #:transparent)

(struct dag-result (exprs cost optimality) #:transparent)

(define (roots->c classes)
  (list (map eclass-id classes) (length classes)))

;; Calls a function whose inputs after the graph are `before`, a cost, and `after`. No cost leaves it to the theory.
(define (egraph-call/cost who function egraph before cost #:options [options #f] . after)
  (define handle (and cost (cost-handle (as-cost who cost))))
  (apply egraph-call who function egraph (append before (list handle) after)
         #:serve (serve-cost who egraph cost) #:options options))

(define (extract-with-costs who function egraph inputs cost)
  (define terms (egraph-call/cost who function egraph inputs cost))
  (define costs (for/list ([index (in-range (call who c:terms_count terms))]) (call who c:terms_cost terms index)))
  (map extracted (take-datums who terms) costs))

(define (egraph-extract egraph class [cost #f])
  (define who 'egraph-extract)
  (car (take-datums who (egraph-call/cost who c:egraph_extract_terms egraph (roots->c (list class)) cost))))

(define (egraph-extract-terms egraph classes [cost #f])
  (extract-with-costs 'egraph-extract-terms c:egraph_extract_terms egraph (roots->c classes) cost))

(define (egraph-extract-cheapest egraph class count [cost #f])
  (extract-with-costs 'egraph-extract-cheapest c:egraph_extract_cheapest egraph (list (eclass-id class) count) cost))

(define (egraph-extract-variants egraph class [cost #f])
  (extract-with-costs 'egraph-extract-variants c:egraph_extract_variants egraph (list (eclass-id class)) cost))

(define (egraph-extract-dag egraph classes [cost #f])
  (define who 'egraph-extract-dag)
  (define-values (terms total) (egraph-call/cost who c:egraph_extract_dag egraph (roots->c classes) cost))
  (dag-result (take-datums who terms) total 'heuristic))

(define/options (egraph-extract-ilp egraph classes [cost #f]) (given time)
  (define who 'egraph-extract-ilp)
  (using ([options (options->c who given)])
    (define-values (terms total optimality)
      (egraph-call/cost who c:egraph_extract_ilp egraph (roots->c classes) cost options #:options options))
    (dag-result (take-datums who terms) total (constant->name 'optimality optimality))))
