#lang racket/base
;; Adding to a graph.

(require ffi/unsafe "abi.rkt" "atoms.rkt" "egraph.rkt" "errors.rkt" "flat.rkt" "handle.rkt" "memory.rkt" "pattern.rkt"
         "terms.rkt")

(provide egraph-add! egraph-add-all! egraph-add-pattern! egraph-union! egraph-assume! egraph-subsume! egraph-prune!
         add-pattern! terms->ids)

;; Calls a function that writes an id for each of `count` terms.
(define (terms->ids who function egraph terms count)
  (define ids (allocate (* 4 count)))
  (egraph-call who function egraph terms ids)
  (c->list ids _uint32 count))

;; A list of terms cannot hold a class, so these rows go in one by one. `class-of` gives a leaf's class, if it has one.
(define (add-rows! who egraph rows roots class-of)
  (define ids (for/vector ([row (in-vector rows)])
                (define class (and (null? (row-children row)) (class-of (row-op row))))
                (and class (eclass-id class))))
  (for ([row (in-vector rows)] [index (in-naturals)] #:unless (vector-ref ids index))
    (define-values (kind text) (atom->c who (row-op row)))
    (define children (for/list ([child (in-list (row-children row))]) (vector-ref ids child)))
    (vector-set! ids index (egraph-call who c:egraph_add_node egraph kind text children (length children))))
  (for/list ([root (in-list roots)])
    (if (null? (row-children (vector-ref rows root)))
        (egraph-call who c:egraph_find egraph (vector-ref ids root))
        (vector-ref ids root))))

(define (as-class leaf)
  (and (eclass? leaf) leaf))

(define (add-all! who egraph exprs)
  (define (add-terms! handle)
    (using ([terms handle]) (terms->ids who c:egraph_add_terms egraph terms (length exprs))))
  (define-values (rows roots) (flatten-datums who (filter (λ (expr) (not (string? expr))) exprs)))
  (define classes? (for/or ([row (in-vector rows)]) (eclass? (row-op row))))
  (egraph-change! egraph
    (map eclass
         (cond
           [(not (ormap string? exprs))
            (if classes? (add-rows! who egraph rows roots as-class) (add-terms! (rows->terms who rows roots)))]
           [(not classes?) (add-terms! (exprs->terms who exprs))]
           [else
            (let merge ([exprs exprs]
                        [of-texts (map eclass-id (add-all! who egraph (filter string? exprs)))]
                        [of-datums (add-rows! who egraph rows roots as-class)])
              (cond
                [(null? exprs) '()]
                [(string? (car exprs)) (cons (car of-texts) (merge (cdr exprs) (cdr of-texts) of-datums))]
                [else (cons (car of-datums) (merge (cdr exprs) of-texts (cdr of-datums)))]))]))))

(define (egraph-add-all! egraph exprs)
  (add-all! 'egraph-add-all! egraph exprs))

(define (egraph-add! egraph expr)
  (if (string? expr)
      (egraph-change! egraph (eclass (egraph-call 'egraph-add! c:egraph_add_expr egraph expr)))
      (car (add-all! 'egraph-add! egraph (list expr)))))

(define (add-pattern! who egraph pattern bindings)
  (define (class-of leaf)
    (if (pattern-variable? leaf)
        (hash-ref bindings leaf (λ () (fail who 'invalid-argument "the pattern uses ~a, which nothing binds" leaf)))
        (as-class leaf)))
  (cond
    [(string? pattern)
     (define pairs (hash->list bindings))
     (egraph-call who c:egraph_add_pattern egraph pattern (map (compose1 symbol->string car) pairs)
                  (map (compose1 eclass-id cdr) pairs) (length pairs))]
    [else
     (define-values (rows roots) (flatten-datums who (list pattern)))
     (for ([row (in-vector rows)] #:when (and (pair? (row-children row)) (pattern-variable? (row-op row))))
       (fail who 'invalid-argument "the variable ~a cannot stand for an operator here" (row-op row)))
     (car (add-rows! who egraph rows roots class-of))]))

(define (egraph-add-pattern! egraph pattern bindings)
  (egraph-change! egraph (eclass (add-pattern! 'egraph-add-pattern! egraph pattern bindings))))

(define (egraph-union! egraph a b #:reason [reason #f])
  (egraph-call 'egraph-union! c:egraph_union egraph (eclass-id a) (eclass-id b) (and reason (format "~a" reason))))

(define (egraph-subsume! egraph node)
  (define who 'egraph-subsume!)
  (define-values (kind text) (atom->c who (check-atom who (enode-op node))))
  (define children (map eclass-id (enode-children node)))
  (egraph-call who c:egraph_subsume egraph kind text children (length children)))

(define (egraph-prune! egraph [class #f])
  (egraph-call 'egraph-prune! c:egraph_prune egraph (if class (eclass-id class) no-id))
  (void))

(define (egraph-assume! egraph condition)
  (egraph-change! egraph
    (egraph-call 'egraph-assume! c:egraph_assume egraph (pattern->text 'egraph-assume! condition))
    (void)))
