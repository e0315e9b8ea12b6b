#lang racket/base
;; Variadic operators, lists and names, declared costs and schedules, where the table of cases cannot tell.

(require racket/list rackunit "../main.rkt" "support.rkt")

(define sums "variadic + associative commutative")
(define items
  (rules "numbers none  variadic items
          fact value by equal
          fact value (name ?a) = (nth (list ?a) 0)
          fact value (items ?xs...) = (list (value ?xs)...)
          fact value (bag ?a ?b) = (set ?a ?b)
          fact value nothing = (set)
          fact value third = -1/3
          fact value yes = true"))
(define sorts "fact sort by equal  fact sort (float ?a) = 'f32  fact sort (int ?a) = 'i32")
(define slow "cost (slow ?a) = (+ 2.5 (cost ?a))  cost (g ?a) = (+ 1/4 (cost ?a))  split: (slow ?a) => (f (g ?a))")

(define (value-of expr)
  (define egraph (make-egraph #:theory items))
  (egraph-fact egraph (egraph-add! egraph expr) 'value))

(test-case "a name comes back as a symbol"
  (for ([text '("f32" "list" "set" "a b" "(list" ")" "|" "\\" "a|b" "a\nb" "" "2" "1/2" "#xff" "+i" "?x" "é" "'a")])
    (define name (string->symbol text))
    (check-equal? (value-of `(name ,name)) name)
    (check-equal? (value-of `(items (name ,name) (bag ,name ,name))) `(,name (,name))))
  (check-equal? (value-of "(items yes (name true) (name |PI|) (bag true true))")
                `(true ,(literal 'true) ,(literal 'PI) (true))))

(test-case "lists nest"
  (check-equal? (value-of '(items third (items (items) yes (name list)) nothing (bag a b)))
                '(-1/3 (() true list) () (a b)))
  (check-equal? (map value-of '((items) (items unknown))) '(() #f)))

(test-case "extraction follows cost lines unless it is given a cost"
  (define egraph (make-egraph #:theory slow))
  (define root (egraph-add! egraph '(slow x)))
  (egraph-run! egraph slow)
  (define both (list (extracted '(f (g x)) 2.25) (extracted '(slow x) 3.5)))
  (check-equal? (list (egraph-extract egraph root) (egraph-extract egraph root #f)) '((f (g x)) (f (g x))))
  (check-equal? (egraph-extract-terms egraph (list root)) (take both 1))
  (check-equal? (egraph-extract-cheapest egraph root 2) both)
  (check-equal? (egraph-extract-variants egraph root) both)
  (check-equal? (dag-result-cost (egraph-extract-dag egraph (list root))) 2.25)
  (check-equal? (dag-result-cost (egraph-extract-ilp egraph (list root))) 2.25)
  (check-regexp-match #rx"0[.]25" (egraph->json egraph))
  (for ([size (list 'size (make-cost) (hash))])
    (check-equal? (egraph-extract-terms egraph (list root) size) (list (extracted '(slow x) 2.0)))))

(test-case "the simplifier reports the cost that it minimized"
  (check-equal? (for/list ([cost '(#f size)])
                  (define result (car (simplify-each '((slow x)) slow #:cost cost)))
                  (list (simplified-expr result) (simplified-cost result)))
                '(((f (g x)) 2.25) ((slow x) 2.0))))

(test-case "datums have runs and operator variables"
  (for ([spread (list (rule 'spread '(* ?a (+ ?xs...)) '(+ (* ?a ?xs)...))
                      (rule 'spread '(?op ?a (+ ?xs ...)) '(+ (?op ?a ?xs) ...) #:guard '(= ?op '*)))])
    (define proof (prove '(* k (+ a b c)) '(+ (* k a) (* k b) (* k c)) (list sums spread)))
    (check-equal? (map proof-step-name (proof-steps proof)) '("spread")))
  (define egraph (make-egraph #:theory "variadic list"))
  (define classes (egraph-add-all! egraph '((list a ...) (list a b) (list))))
  (check-equal? (map ematch-class (egraph-search egraph `(list ?x ,(literal '...)))) (take classes 1))
  (check-equal? (length (egraph-search egraph '(list ?x ...))) 3)
  (check-equal? (egraph-extract egraph (last classes)) 'list))

(test-case "a guard has names and empty collections"
  (define same (rule 'same '(cast ?a) '?a #:guard '(= (sort ?a) 'f32)))
  (check-equal? (simplify-all '((cast (float x)) (cast (int x))) (list sorts same)) '((float x) (cast (int x))))
  (for ([empty '((list) (set))] [term '(items nothing)])
    (define drop (rule 'drop '(f ?a) 'none #:guard `(= (value ?a) ,empty)))
    (check-equal? (simplify-all `((f ,term) (f yes)) (list items drop)) '(none (f yes))))
  (for ([guard '((= ?a '|a b|) (= ?a '|a)|) (member ?a '(a b)))])
    (check-exn (fails-as 'invalid-argument "one word") (λ () (rule 'odd '(f ?a) '?a #:guard guard)))))

(test-case "quote is an operator in a term, and a fact over a variable"
  (check-equal? (simplify '(eval 'x) (rule 'unquote '(eval 'x) ''y)) ''y)
  (define known (rule 'known '(f ?a) '?a #:guard '(= '?a 1)))
  (check-equal? (simplify '(f x) (list "fact quote by max  fact quote x = 1" known)) 'x))

(test-case "callbacks see the variables that stand for one class"
  (define (is-zero? egraph match)
    (check-equal? (hash-keys (ematch-bindings match)) '(?a))
    (eqv? (egraph-constant egraph (ematch-ref match '?a)) 0))
  (define laws
    (rules sums "variadic * associative commutative"
           (rule 'unit '(+ ?a ?xs...) '(+ ?xs...) #:condition is-zero?)
           (rule 'absorb '(* ?a ?xs...) (λ (egraph match) (and (is-zero? egraph match) '?a)))))
  (define egraph (make-egraph #:theory laws))
  (define roots (egraph-add-all! egraph '((+ x 0 y) (* x 0 y))))
  (egraph-run! egraph laws)
  (check-equal? (map extracted-expr (egraph-extract-terms egraph roots)) '((+ x y) 0)))

(test-case "a procedure cannot return a run or an operator variable"
  (for ([right '((f ?xs...) (?op ?a))])
    (define egraph (make-egraph))
    (egraph-add! egraph '(g x y))
    (check-exn (fails-as 'invalid-argument #rx"[?]xs|[?]op")
               (λ () (egraph-run! egraph (rule 'any '(?op ?a ?xs...) (λ (_egraph _match) right)))))))

(test-case "a graph with variadic nodes travels with its theory"
  (define egraph (make-egraph #:theory (list sums sorts slow)))
  (define root (egraph-add! egraph '(+ a (+ (slow b) (float c)))))
  (define loaded (make-egraph #:theory (egraph-theory egraph)))
  (define-values (roots _cost) (egraph-add-json! loaded (egraph->json egraph (list root))))
  (for ([graph (list loaded (egraph-copy egraph))] [class (list (car roots) root)])
    (check-equal? (egraph-lookup graph '(+ (+ (float c) a) (slow b))) class)
    (check-equal? (egraph-fact graph (egraph-lookup graph '(float c)) 'sort) 'f32)
    (check-equal? (extracted-cost (car (egraph-extract-terms graph (list class)))) 7.5)))

(test-case "classes stay good across a restart"
  (define leaves
    (make-analysis #:make (λ (_egraph node child-data) (if (null? child-data) (enode-op node) (car child-data)))
                   #:join (λ (current _other) current)))
  (define egraph (make-egraph #:analysis leaves))
  (define classes (egraph-add-all! egraph '((n y) (box (n z)) z)))
  (egraph-run! egraph "phase grow 1  up: (n ?a) => (n (s ?a)) subsume  phase finish  end: (n ?a) => (done ?a) subsume
                       schedule (repeat 2 grow restart) finish")
  (check-equal? (map extracted-expr (egraph-extract-terms egraph classes))
                '((done (s (s y))) (box (done (s (s z)))) z))
  (check-equal? (for/list ([class classes]) (egraph-data egraph class)) '(y z z)))

(test-case "a restart minimizes the cost of the run"
  (define (result cost)
    (define egraph (make-egraph))
    (define root (egraph-add! egraph '(f x)))
    (egraph-run! egraph "phase a  wide: (f ?a) => (g ?a ?a)  phase b  end: (g ?a ?a) => z  schedule a restart b"
                 #:cost cost)
    (egraph-extract egraph root))
  (define (dear-f _egraph node child-costs)
    (apply + (if (eq? (enode-op node) 'f) 5 1) child-costs))
  (check-equal? (map result (list #f (hash 'f 5) dear-f)) '((f x) z z)))
