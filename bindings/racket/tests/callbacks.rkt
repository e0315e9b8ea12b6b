#lang racket/base
;; Analyses, conditions, dynamic rules, costs and hooks of the host's.

(require racket/set rackunit "../main.rkt" "support.rkt")

(define (names-of _egraph node child-names)
  (if (and (symbol? (enode-op node)) (null? child-names))
      (set (enode-op node))
      (apply set-union (set) child-names)))

(define names (make-analysis #:make names-of #:join set-intersect))

(define (independent? egraph match)
  (set-empty? (set-intersect (egraph-data egraph (ematch-ref match '?x)) (egraph-data egraph (ematch-ref match '?f)))))

(test-case "a condition reads an analysis"
  (define egraph (make-egraph #:analysis names #:assumptions '((> y 0))))
  (define roots (egraph-add-all! egraph '((d x (sin y)) (d x (sin x)) (d x (+ y (* x 0))))))
  (egraph-run! egraph (list "zero: (* ?a 0) => 0" (rule 'constant '(d ?x ?f) 0 #:condition independent?)))
  (define copy (egraph-copy egraph))
  (egraph-close! egraph)
  (check-equal? (map extracted-expr (egraph-extract-terms copy roots)) '(0 (d x (sin x)) 0))
  (check-equal? (map (λ (root) (egraph-data copy root)) roots) (list (set) (set 'x) (set))))

(test-case "modify adds what the data implies"
  (define (close-off egraph class data)
    (when (set-empty? data)
      (egraph-union! egraph class (egraph-add! egraph '(closed 0)))))
  (define egraph (make-egraph #:analysis (make-analysis #:make names-of #:join set-intersect #:modify close-off)))
  (define root (egraph-add! egraph '(f (g 0))))
  (check-true (egraph-equal? egraph root (egraph-add! egraph '(closed 0)))))

(test-case "a dynamic rule computes its right side"
  (define (unroll egraph match)
    (define count (egraph-constant egraph (ematch-ref match '?n)))
    (and count (for/fold ([term (ematch-ref match '?x)]) ([_ count]) `(s ,term))))
  (define egraph (make-egraph))
  (define roots (egraph-add-all! egraph '((repeat (+ 1 1) z) (repeat n z))))
  (egraph-run! egraph (rule 'unroll '(repeat ?n ?x) unroll))
  (check-equal? (map extracted-expr (egraph-extract-terms egraph roots (hash 'repeat 9))) '((s (s z)) (repeat n z))))

(test-case "a cost of its own"
  (define (slow-products _egraph node child-costs) (apply + (if (eq? (enode-op node) '*) 10 1) child-costs))
  (define egraph (make-egraph))
  (define root (egraph-add! egraph '(* (f x) 2)))
  (egraph-run! egraph "double: (* ?a 2) => (+ ?a ?a)")
  (check-equal? (egraph-extract-terms egraph (list root) slow-products) (list (extracted '(+ (f x) (f x)) 5.0)))
  (for ([bad (list -1 +nan.0 'cheap)])
    (check-exn exn:fail:eqsat? (λ () (egraph-extract egraph root (λ _ bad))))))

(test-case "a hook may block, collect and use other graphs, and stops the run"
  (define egraph (make-egraph))
  (egraph-add! egraph '(f a))
  (define seen '())
  (define (hook egraph iterations)
    (thread-wait (thread void))
    (collect-garbage 'minor)
    (set! seen (cons (simplify `(+ ,(egraph-node-count egraph) 0)) seen))
    (= iterations 2))
  (check-equal? (report-stop-reason (egraph-run! egraph "grow: (f ?x) => (f (s ?x))" #:hook hook)) 'hook)
  (check-equal? seen '(6 4)))

(test-case "whatever leaves a callback reaches the caller as itself, and the graph goes on"
  (define token (box 'token))
  (for* ([site '(make join modify condition applier hook cost progress)] [how '(raise jump)])
    (define leave #f)
    (define (at here value) (if (and leave (eq? here site)) (leave token) value))
    (define egraph (make-egraph #:analysis (make-analysis #:make (λ arguments (at 'make (apply names-of arguments)))
                                                          #:join (λ (a b) (at 'join (set-intersect a b)))
                                                          #:modify (λ _ (at 'modify #f)))))
    (define root (egraph-add! egraph '(f a)))
    (define (job)
      (egraph-run! egraph (rule 'r '(f ?x) (λ _ (at 'applier 'b)) #:condition (λ _ (at 'condition #t)))
                   #:hook (λ _ (at 'hook #f)))
      (simplify-all '((+ x 0)) #:progress (λ _ (at 'progress #f)))
      (egraph-extract egraph root (λ (_egraph _node costs) (at 'cost (apply + 1 costs)))))
    (check-eq? (with-handlers ([box? values])
                 (let/ec jump (set! leave (if (eq? how 'raise) raise jump)) (job)))
               token
               (format "~a from ~a" how site))
    (set! leave #f)
    (check-equal? (job) 'b)
    (check-equal? (egraph-data egraph root) (set))))

(test-case "a callback that misuses its graph gets an error"
  (define egraph (make-egraph))
  (egraph-add! egraph '(f a))
  (for ([misuse (list (λ (egraph _) (egraph-add! egraph 'new)) (λ (egraph _) (egraph-run! egraph))
                      (λ (egraph _) (egraph-close! egraph)))])
    (check-exn (fails-as 'busy) (λ () (egraph-run! egraph (rule 'r '(f ?x) '?x #:condition misuse)))))
  (check-equal? (egraph-node-count egraph) 2))
