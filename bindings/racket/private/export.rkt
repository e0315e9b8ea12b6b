#lang racket/base
;; Graphs as JSON and DOT.

(require ffi/unsafe "abi.rkt" "atoms.rkt" "cost.rkt" "egraph.rkt" "extract.rkt" "handle.rkt" "memory.rkt" "rules.rkt")

(provide egraph->dot egraph->json egraph-save egraph-add-json! egraph-load!)

(define (egraph->dot egraph [roots '()] [cost #f] #:max-nodes [max-nodes 150])
  (egraph-call/cost 'egraph->dot c:egraph_to_dot egraph (roots->c roots) cost max-nodes))

(define (egraph->json egraph [roots '()] [cost #f])
  (egraph-call/cost 'egraph->json c:egraph_to_json egraph (roots->c roots) cost))

(define (egraph-save egraph path [roots '()] [cost #f])
  (egraph-call/cost 'egraph-save c:egraph_save egraph (roots->c roots) cost (path->text path))
  (void))

(define (read-graph! who function egraph source)
  (egraph-change! egraph
    (define-values (ids count cost) (egraph-call who function egraph source))
    (define roots (map eclass (c->list ids _uint32 count)))
    ((callout c:free) ids)
    (values roots (handle->cost cost))))

(define (egraph-add-json! egraph json)
  (read-graph! 'egraph-add-json! c:egraph_add_json egraph json))

(define (egraph-load! egraph path)
  (read-graph! 'egraph-load! c:egraph_load egraph (path->text path)))
