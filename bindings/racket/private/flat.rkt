#lang racket/base
;; Datums as rows, and rows as the library's flat arrays. A shared subterm is one row, so it stays shared.

(require ffi/unsafe "abi.rkt" "atoms.rkt" "call.rkt" "errors.rkt" "memory.rkt")

(provide (struct-out row) flatten-datums rows->terms read-rows terms->datums)

;; The children of a term's row are the numbers of earlier rows.
(struct row (op children))

;; A shared part is read again in each `let` that has it, which could take exponential time.
(define max-visits-under-let (expt 2 22))

(define (bindings? datum)
  (and (list? datum) (andmap (λ (binding) (and (list? binding) (= (length binding) 2) (symbol? (car binding)))) datum)))

;; Gives a vector of rows and the row of each datum. Racket's stack grows on the heap, so any depth is safe.
;; `as-leaf` gives the operator of a list that is to be one row with no children, and otherwise #f.
(define (flatten-datums who datums #:as-leaf [as-leaf (λ (_) #f)])
  (define rows '())
  (define count 0)
  (define open (make-hasheq))
  (define visits-under-let 0)
  (define (add! op children)
    (set! rows (cons (row op children) rows))
    (set! count (add1 count))
    (sub1 count))
  (define (refuse reason) (fail who 'invalid-argument "~a is not an expression" reason))
  ;; `scope` has the rows of the names that a `let` binds, and `seen` those of the datums already read in that scope.
  (define (visit datum scope seen)
    (unless (hash-empty? scope)
      (set! visits-under-let (add1 visits-under-let))
      (when (> visits-under-let max-visits-under-let)
        (fail who 'limit "more than ~a parts are under a `let`; share them by eq? instead" max-visits-under-let)))
    (or (hash-ref scope datum #f)
        (hash-ref seen datum #f)
        (let ([index (if (pair? datum) (visit-list datum scope seen) (add! (check-atom who datum) '()))])
          (hash-set! seen datum index)
          index)))
  (define (visit-list datum scope seen)
    (define head (car datum))
    (cond
      [(hash-ref open datum #f) (refuse "a list that contains itself")]
      [(not (list? datum)) (refuse "an improper list")]
      [(pair? head) (refuse "a list that starts with a list")]
      [(not (or (symbol? head) (literal? head))) (refuse (format "a list that starts with ~e" head))])
    (hash-set! open datum #t)
    (begin0 (cond
              [(memq head '(let let*)) (visit-let datum scope seen)]
              [(as-leaf datum) => (λ (op) (add! op '()))]
              [else (add! head (map (λ (argument) (visit argument scope seen)) (cdr datum)))])
            (hash-remove! open datum)))
  (define (visit-let datum scope seen)
    (unless (and (= (length datum) 3) (bindings? (cadr datum)))
      (refuse (format "a `~a` that is not (~a ([NAME VALUE] ...) BODY)" (car datum) (car datum))))
    (define inner
      (for/fold ([inner scope]) ([binding (in-list (cadr datum))])
        (hash-set inner (car binding) (if (or (eq? (car datum) 'let) (eq? inner scope))
                                          (visit (cadr binding) scope seen)
                                          (visit (cadr binding) inner (make-hasheq))))))
    (visit (caddr datum) inner (if (eq? inner scope) seen (make-hasheq))))
  (define roots (let ([seen (make-hasheq)]) (map (λ (datum) (visit datum (hasheq) seen)) datums)))
  (values (list->vector (reverse rows)) roots))

(define (rows->terms who rows roots)
  (define numbers (make-hasheqv))
  (define kinds '())
  (define texts '())
  (define (operator-number op)
    (hash-ref! numbers op (λ ()
                            (define-values (kind text) (atom->c who op))
                            (set! kinds (cons kind kinds))
                            (set! texts (cons text texts))
                            (hash-count numbers))))
  (define operators (for/list ([row (in-vector rows)]) (operator-number (row-op row))))
  (define starts (for/fold ([starts '(0)] #:result (reverse starts)) ([row (in-vector rows)])
                   (cons (+ (car starts) (length (row-children row))) starts)))
  (define children (for*/list ([row (in-vector rows)] [child (in-list (row-children row))]) child))
  (call who c:terms_from_arrays (hash-count numbers) (reverse kinds) (reverse texts)
        (vector-length rows) operators starts children (length roots) roots))

;; Reads the terms or nodes of a handle with `function`. Also gives the last array: the roots, or the classes.
(define (read-rows who function handle)
  (define-values (_operator-count kinds texts node-count operators starts children last) (call who function handle))
  (define atoms (make-hasheqv))
  (define rows
    (for/vector #:length node-count ([node (in-range node-count)])
      (define operator (ptr-ref operators _uint32 node))
      (define start (ptr-ref starts _uint32 node))
      (define arity (- (ptr-ref starts _uint32 (add1 node)) start))
      (define (read-atom) (c->atom (ptr-ref kinds _uint32 operator) (c->text (ptr-ref texts _pointer operator)) arity))
      (row (hash-ref! atoms (+ (* arity node-count) operator) read-atom)
           (for/list ([index (in-range start (+ start arity))]) (ptr-ref children _uint32 index)))))
  (void/reference-sink handle)
  (values rows last))

;; Gives a vector with each item's datum, or #f where the item is an error.
(define (terms->datums who terms)
  (define-values (rows roots) (read-rows who c:terms_arrays terms))
  (define datums (make-vector (vector-length rows)))
  (for ([row (in-vector rows)] [index (in-naturals)])
    (define arguments (for/list ([child (in-list (row-children row))]) (vector-ref datums child)))
    (vector-set! datums index (if (null? arguments) (row-op row) (cons (row-op row) arguments))))
  (define items (c->list roots _uint32 (call who c:terms_count terms)))
  (void/reference-sink terms)
  (for/vector ([root (in-list items)])
    (and (not (= root no-id)) (vector-ref datums root))))
