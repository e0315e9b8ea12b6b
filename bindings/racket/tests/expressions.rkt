#lang racket/base
;; Datums, text and the simplifier.

(require rackunit "../main.rkt" "support.rkt")

(test-case "results have the form of the input, with exact numbers"
  (check-equal? (simplify '(+ x 0)) 'x)
  (check-equal? (simplify "(/ (* x 2) 2)") "x")
  (check-equal? (simplify "(a + b) - a" #:syntax 'infix) "b")
  (check-equal? (simplify-all '((+ 0.1 0.2) "(* y 1)" (pow -2/3 -3) (+ 9223372036854775807 1) (/ 1 0)))
                '(3/10 "y" -27/8 9223372036854775808 (/ 1 0)))
  (check-equal? (simplify-all '()) '()))

(test-case "options reach the engine"
  (check-equal? (simplify '(fabs x) #:assumptions '((> x 0))) 'x)
  (check-equal? (simplify "sqrt(x^2) + fabs(y) - y" #:syntax 'infix #:assumptions '("x > 0" (> y 0))) "x")
  (check-equal? (simplify '(+ 1 2) '() #:fold? #f) '(+ 1 2))
  (check-equal? (simplify-all '((/ x x)) #:shared-graph? #t #:threads 2) '((/ x x)))
  (check-equal? (simplify '(box x) (list (builtin-rules) "open: (box ?a) => ?a")) 'x)
  (check-exn exn:fail:contract? (λ () (simplify 'x #:node-limit -1))))

(test-case "odd names stay themselves in datums, text and patterns"
  (for ([name (list '|a b| '|a)| '|1| '|-.5| 'λ '|| (string->symbol "a|\\\"\n") (literal 'PI))])
    (check-equal? (string->expr (expr->string `(f ,name ?x))) `(f ,name ?x))
    (check-equal? (simplify `(f ,name) (rule 'found `(f ,name) 'yes)) 'yes)))

(test-case "deep and shared datums"
  (define deep (for/fold ([term 'z]) ([_ (in-range 200000)]) (list 's term)))
  (define egraph (make-egraph))
  (check-true (equal? (egraph-extract egraph (egraph-add! egraph deep)) deep))
  (define shared (egraph-extract egraph (egraph-add! egraph (doubled 'x 70))))
  (check-true (eq? (cadr shared) (caddr shared)))
  (check-exn (fails-as 'limit) (λ () (expr->string shared)))
  (check-true (< (string-length (expr->string shared #:syntax 'shared)) 3000))
  (check-exn (fails-as 'limit) (λ () (rule 'huge shared 'x))))

(test-case "let means in a datum what it does in text"
  (for ([datum '((let ([a (f x)] [x a]) (g a x)) (let* ([a (f x)] [x a]) (g a x)) (f a (let ([a b]) (a a)) a))])
    (check-equal? (expr->string datum) (expr->string (format "~s" datum))))
  (check-equal? (string->expr "(|let| a b)") (list (literal 'let) 'a 'b))
  (for ([bad (list '(let a b) (read (open-input-string "#0=(let ([a b]) #0#)")))])
    (check-exn (fails-as 'invalid-argument) (λ () (simplify bad)))))

(test-case "bad expressions say why"
  (define cycle (read (open-input-string "#0=(f #0#)")))
  (for ([bad (list '(f #t) '(f "x") '(f ()) '((f) a) '(1 2) '(f . x) '(f +nan.0) '(f 1+2i) cycle)])
    (check-exn (fails-as 'invalid-argument "is not an expression") (λ () (simplify bad))))
  (check-exn exn:fail:contract? (λ () (simplify #t)))
  (check-exn (fails-as 'invalid-argument "NUL") (λ () (simplify "x\0y")))
  (check-exn (fails-as 'limit) (λ () (simplify (expt 2 1000000))))
  (check-exn (λ (failure) (equal? (exn:fail:eqsat-position failure) (text-position 2 3 7))) (λ () (simplify "(f a\n ))"))))

(test-case "a bad item is named, or loses no other"
  (check-exn (fails-as 'syntax "item 1: 1:1") (λ () (simplify-all '(x "(f a"))))
  (check-equal? (for/list ([outcome (simplify-each '("(f a" (* x 1) (f #t) "(+ 1 2)"))])
                  (if (exn? outcome) (exn:fail:eqsat-kind outcome) (simplified-expr outcome)))
                '(syntax x invalid-argument "3")))

(test-case "FPCore"
  (check-equal? (simplify-fpcore "(FPCore (x) :pre (> x 0) (fabs x))")
                (simplified-fpcore "(FPCore (x) :pre (> x 0) x)" '() 0)))
