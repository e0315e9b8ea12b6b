#lang racket/base
;; Questions to a graph.

(require ffi/unsafe "abi.rkt" "analysis.rkt" "atoms.rkt" "build.rkt" "call.rkt" "egraph.rkt" "errors.rkt" "facts.rkt"
         "flat.rkt" "handle.rkt" "memory.rkt" "pattern.rkt" "terms.rkt")

(provide (struct-out value-range) egraph-node-count egraph-class-count egraph-find egraph-equal? egraph-lookup
         egraph-constant egraph-range egraph-theory egraph-fact egraph-data egraph-nodes egraph-classes egraph-search
         read-variables read-match)

(struct value-range (low high nonzero? defined?) #:transparent)

(define (egraph-node-count egraph)
  (define-values (nodes _classes) (egraph-call 'egraph-node-count c:egraph_size egraph))
  nodes)

(define (egraph-class-count egraph)
  (define-values (_nodes classes) (egraph-call 'egraph-class-count c:egraph_size egraph))
  classes)

(define (egraph-find egraph class)
  (eclass (egraph-call 'egraph-find c:egraph_find egraph (eclass-id class))))

(define (egraph-equal? egraph a b)
  (egraph-call 'egraph-equal? c:egraph_equal egraph (eclass-id a) (eclass-id b)))

(define (egraph-lookup egraph expr)
  (using ([terms (exprs->terms 'egraph-lookup (list expr))])
    (define id (car (terms->ids 'egraph-lookup c:egraph_lookup_terms egraph terms 1)))
    (and (not (= id no-id)) (eclass id))))

(define (egraph-constant egraph class)
  (define text (egraph-call 'egraph-constant c:egraph_constant egraph (eclass-id class)))
  (and text (or (string->number text) (string->symbol text))))

(define (egraph-range egraph class)
  (call-with-values (λ () (egraph-call 'egraph-range c:egraph_range egraph (eclass-id class))) value-range))

(define (egraph-theory egraph)
  (egraph-call 'egraph-theory c:egraph_theory egraph))

(define (egraph-fact egraph class name)
  (define text (egraph-call 'egraph-fact c:egraph_fact egraph (eclass-id class) (format "~a" name)))
  (and text (text->fact text)))

(define (egraph-data egraph class)
  (define store (or (egraph-store egraph) (fail 'egraph-data 'not-found "the graph was made without #:analysis")))
  (begin0 (store-ref store (egraph-call 'egraph-data c:egraph_data egraph (eclass-id class)))
          (void/reference-sink egraph)))

(define (read-nodes who egraph id)
  (using ([nodes (egraph-call who c:egraph_nodes egraph id)])
    (define-values (rows classes) (read-rows who c:nodes_arrays nodes))
    (for/list ([row (in-vector rows)] [index (in-naturals)])
      (enode (row-op row) (map eclass (row-children row)) (eclass (ptr-ref classes _uint32 index))))))

(define (egraph-nodes egraph [class #f])
  (read-nodes 'egraph-nodes egraph (if class (eclass-id class) no-id)))

;; The library sorts nodes by class.
(define (egraph-classes egraph)
  (for/fold ([classes '()] #:result (reverse classes)) ([node (in-list (read-nodes 'egraph-classes egraph no-id))])
    (if (and (pair? classes) (equal? (car classes) (enode-class node))) classes (cons (enode-class node) classes))))

(define (read-variables texts count)
  (map string->symbol (c->texts texts count)))

(define (read-match id variables ids [start 0])
  (ematch (eclass id)
          (for/hasheq ([variable (in-list variables)] [index (in-naturals start)])
            (values variable (eclass (ptr-ref ids _uint32 index))))))

(define (egraph-search egraph pattern #:limit [limit 0])
  (define who 'egraph-search)
  (using ([matches (egraph-call who c:egraph_search egraph (pattern->text who pattern) limit)])
    (define-values (width texts count classes ids) (call who c:matches_arrays matches))
    (define variables (read-variables texts width))
    (for/list ([index (in-range count)])
      (read-match (ptr-ref classes _uint32 index) variables ids (* index width)))))
