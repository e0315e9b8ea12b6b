#lang racket/base
;; What the table of cases cannot say of options, costs, warnings, theories and `prove`.

(require racket/port rackunit "../main.rkt" "support.rkt")

(define wide "wide: (f (g ?a)) => (h ?a ?a ?a)")

(test-case "a keyword that would be ignored is refused"
  (for ([call (list (λ () (make-egraph #:rounds 2)) (λ () (egraph-run! (make-egraph) #:analysis? #f))
                    (λ () (prove 'a 'a #:cost 'depth)) (λ () (simplify 'a #:theory "numbers none")))])
    (check-exn #rx"does not expect an argument with given keyword" call))
  (check-exn (fails-as 'invalid-argument "#:goals") (λ () (egraph-run! (make-egraph) #:until '(b)))))

(test-case "the simplifier takes each form of cost"
  (define (fewest-operators egraph node child-costs)
    (check-equal? (list egraph (enode-class node) (enode-children node)) (list #f #f (map not child-costs)))
    (apply + (if (null? child-costs) 0 1) child-costs))
  (for ([cost (list 'depth (hash 'f 9) (make-cost #:weights (hash 'g +inf.0)) fewest-operators)])
    (check-equal? (simplify-all '((f (g x))) wide #:cost cost #:progress void #:threads 2) '((h x x x))))
  (check-equal? (simplify '(f (g x)) wide #:cost 'size) '(f (g x)))
  (check-exn (λ (raised) (eq? raised 'mine)) (λ () (simplify '(f x) #:cost (λ (_egraph _node _costs) (raise 'mine))))))

(test-case "prove runs a rule's procedures"
  (define halve (rule 'halve '(half ?n) (λ (egraph match) (/ (egraph-constant egraph (ematch-ref match '?n)) 2))))
  (check-equal? (map proof-step-name (proof-steps (prove "(f (half 6))" '(f 3) halve))) '("halve"))
  (check-exn exn:fail:contract? (λ () (prove '(half x) 3 halve))))

(test-case "a warning is printed once"
  (define printed
    (with-output-to-string
      (λ () (parameterize ([current-error-port (current-output-port)])
              (simplify 'x (list (rules "once: (f _) => z") "other: a => b"))))))
  (check-regexp-match #rx"^eqsat: warning: 1:10: rule `once`[^\n]*\n$" printed))

(test-case "facts"
  (define egraph (make-egraph #:theory "fact half by max  fact half ?n = (/ ?n 2)
                                        fact small by and  fact small ?n = (< ?n 2)
                                        fact names by union  fact names (one ?a) = (set ?a)  fact names none = (set)"))
  (define (fact expr name) (egraph-fact egraph (egraph-add! egraph expr) name))
  (check-equal? (map fact '(3 x 1 3 (one |a b|) none) '(half half small small names names))
                '(3/2 #f true false (|a b|) ()))
  (check-exn (fails-as 'not-found "absent") (λ () (fact 1 'absent))))

(test-case "subsuming and pruning"
  (define egraph (make-egraph))
  (define classes (egraph-add-all! egraph '((+ 1 2) (+ 1 4) (f x))))
  (define (sizes) (for/list ([class classes]) (length (egraph-nodes egraph class))))
  (egraph-union! egraph (caddr classes) (egraph-add! egraph '(g x x)))
  (egraph-prune! egraph (car classes))
  (check-equal? (sizes) '(1 2 2))
  (egraph-prune! egraph)
  (check-equal? (sizes) '(1 1 2))
  (check-true (egraph-subsume! egraph (enode 'f (list (egraph-lookup egraph 'x)) #f)))
  (check-false (egraph-subsume! egraph (enode 'absent '() #f)))
  (check-equal? (egraph-extract egraph (caddr classes)) '(g x x)))

(test-case "each way in reads text in the domain"
  (define nibbles (rules "numbers bits 4  fold (+ ?a ?b) = (bvadd ?a ?b)"))
  (define egraph (make-egraph #:theory nibbles))
  (define one (egraph-add! egraph "0x1"))
  (define classes (append (egraph-add-all! egraph '("0xf" 30)) (egraph-add-all! egraph `((+ ,one 1) "0x3" ,one "0x4"))))
  (check-equal? (for/list ([class classes]) (egraph-constant egraph class)) '(15 14 2 3 1 4))
  (check-equal? (egraph-theory egraph) (rules-theory nibbles))
  (check-equal? (simplify-all '("(+ 0xf 2)" (+ 15 3)) nibbles) '("1" 2))
  (check-exn (fails-as 'syntax "item 1: ") (λ () (simplify-all '("0xf" "0.5") nibbles)))
  (check-equal? (proof-check (prove "(+ 0xf 2)" 1 nibbles) nibbles) '()))

(test-case "a report names the phases that did not run"
  (define late "phase a 50  up: (n ?a) => (n (s ?a))  phase b  end: (n ?a) => done")
  (define egraph (make-egraph))
  (egraph-add! egraph '(n z))
  (check-equal? (report-skipped-phases (egraph-run! egraph late)) '("b"))
  (check-equal? (report-skipped-phases (egraph-run! egraph late #:iteration-limit 60)) '()))

(test-case "results have notes and proofs, and still equal their fields"
  (define-values (noted proved) (apply values (simplify-each '((abs x) (/ x x)) #:proofs? #t)))
  (check-equal? (list (proof-length (simplified-proof noted)) (simplified-note proved)) '(0 #f))
  (check-equal? (proof-steps-needing-value (simplified-proof proved)) '(0))
  (check-equal? (simplify-each '((/ x x))) (list proved))
  (check-false (simplified-proof (car (simplify-each '(x)))))
  (check-equal? (map proof-step-kind (proof-steps (prove '(- (+ x y) x) 'y '() #:algebra? #t))) '(algebra)))

(test-case "optimize gives a program, its shared outputs, or code"
  (define result (optimize '((+ (* a x) (* a y)) "(/ (+ y x) b)")))
  (check-equal? result (optimized "(let ((t0 (+ x y))) (roots (* a t0) (/ t0 b)))"
                                  '((* a (+ x y)) (/ (+ x y) b)) 8.0 6.0 'saturated))
  (check-eq? (caddr (car (optimized-outputs result))) (cadr (cadr (optimized-outputs result))))
  (check-regexp-match #rx"void f[(]double y, double x, "
                      (optimized-text (optimize '((- x y)) #:emit 'c #:function 'f #:arguments '(y "x"))))
  (define half-angle '((* 2 (pow (sin (/ x 2)) 2))))
  (check-regexp-match #rx"cos" (optimized-text (optimize half-angle)))
  (check-regexp-match #rx"sin" (optimized-text (optimize half-angle #:keep-accuracy? #t)))
  (define pair '((tanh x) (/ 1 (pow (cosh x) 2))))
  (check-regexp-match #rx"tanh" (optimized-text (optimize pair)))
  (check-false (regexp-match? #rx"tanh" (optimized-text (optimize pair #:keep-accuracy? #f))))
  (check-equal? (optimized-stop-reason (optimize half-angle #:progress (λ (_) #t))) 'hook)
  (check-exn (fails-as 'not-found "`erf`") (λ () (optimize '((erf x)) #:emit 'python)))
  (check-exn #rx"need #:emit" (λ () (optimize '(x) #:function 'f))))
