#lang racket/base
;; Operators and leaves: numbers, names, and the classes of a graph.

(require ffi/unsafe "abi.rkt" "call.rkt" "errors.rkt" "handle.rkt")

(provide (struct-out eclass) (struct-out literal) (struct-out enode) (struct-out ematch) ematch-ref
         pattern-variable? check-atom atom->c c->atom)

(struct eclass (id)
  #:transparent
  #:guard (λ (id who)
            (unless (and (exact-nonnegative-integer? id) (< id no-id))
              (raise-argument-error who (format "(integer-in 0 ~a)" (sub1 no-id)) id))
            id))

;; A name that is uninterpreted even though the engine knows it, as |PI| is in text.
(struct literal (name)
  #:transparent
  #:guard (λ (name who)
            (unless (symbol? name)
              (raise-argument-error who "symbol?" name))
            name))

(struct enode (op children class) #:transparent)

(struct ematch (class bindings) #:transparent)

(define (ematch-ref match variable)
  (hash-ref (ematch-bindings match) variable
            (λ () (fail 'ematch-ref 'not-found "the pattern has no variable ~a" variable))))

(define (pattern-variable? atom)
  (and (symbol? atom) (regexp-match? #rx"^[?]." (symbol->string atom))))

;; Past the engine's own limit. It only spares writing out a number that would be refused.
(define max-bits (expt 2 17))

;; Gives the atom with any float made exact. A float means the digits that it prints, as 0.1 does in text.
(define (check-atom who atom)
  (define (refuse advice) (fail who 'invalid-argument "~e is not an expression; ~a" atom advice))
  (cond
    [(or (symbol? atom) (literal? atom) (eclass? atom)) atom]
    [(and (rational? atom) (exact? atom))
     (define bits (max (integer-length (numerator atom)) (integer-length (denominator atom))))
     (if (> bits max-bits) (fail who 'limit "a number of ~a bits is too large" bits) atom)]
    [(rational? atom) (string->number (number->string atom) 10 'number-or-false 'decimal-as-exact)]
    [(real? atom) (refuse "the constants are INFINITY and NAN")]
    [(boolean? atom) (refuse "the truth values are TRUE and FALSE")]
    [(string? atom) (refuse "text cannot be part of a datum, so use a symbol or string->expr")]
    [else (refuse "expected a symbol, a real number, or a list that starts with an operator")]))

(define number-kind (name->constant 'op 'number))
(define name-kind (name->constant 'op 'name))
(define symbol-kind (name->constant 'op 'symbol))

(define (atom->c who atom)
  (cond
    [(symbol? atom) (values name-kind (symbol->string atom))]
    [(number? atom) (values number-kind (number->string atom))]
    [(literal? atom) (values symbol-kind (symbol->string (literal-name atom)))]
    [else (fail who 'invalid-argument "~e can only be an argument in what is added to its graph" atom)]))

;; For each name that is still in use, what the library said of it at each arity.
(define known-names (make-weak-hasheq))

(define (known-name? name arity)
  (define (ask)
    (using ([terms (call 'eqsat c:terms_from_arrays
                         2 (list number-kind name-kind) (list "0" (symbol->string name))
                         2 '(0 1) (list 0 0 arity) (for/list ([_ (in-range arity)]) 0) 1 '(1))])
      (define-values (count kinds _texts _nodes _ops _starts _children _roots) (call 'eqsat c:terms_arrays terms))
      (for/or ([index (in-range count)]) (= (ptr-ref kinds _uint32 index) name-kind))))
  (hash-ref! (hash-ref! known-names name make-hasheqv) arity ask))

(define (c->atom kind text arity)
  (cond
    [(= kind number-kind) (string->number text)]
    [else
     (define name (string->symbol text))
     (define binds? (and (positive? arity) (memq name '(let let*))))
     (if (and (= kind symbol-kind) (or binds? (known-name? name arity))) (literal name) name)]))
