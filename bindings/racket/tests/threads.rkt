#lang racket/base
;; Breaks, killed threads, and threads that share a graph.

(require rackunit "../main.rkt" "support.rkt")

(define (wait-until-busy egraph runner)
  (unless (or (thread-dead? runner) (with-handlers ([(fails-as 'busy) values]) (egraph-node-count egraph) #f))
    (sleep 0.001)
    (wait-until-busy egraph runner)))

(test-case "a long run leaves other threads running, refuses them its graph, and ends at a break"
  (define egraph (exploding-graph))
  (define outcome #f)
  (define runner (thread (λ () (set! outcome (with-handlers ([exn:break? values]) (endless-run! egraph))))))
  (wait-until-busy egraph runner)
  (collect-garbage)
  (check-exn (fails-as 'busy) (λ () (egraph-run! egraph)))
  (check-exn (fails-as 'busy) (λ () (egraph-close! egraph)))
  (break-thread runner)
  (thread-wait runner)
  (check-pred exn:break? outcome)
  (check-equal? (egraph-extract egraph (egraph-add! egraph '(g 7))) 'c))

(test-case "a thread that is killed in a run or in a callback gives its graph back"
  (for ([run! (list endless-run! (λ (egraph) (egraph-run! egraph "r: c => d" #:hook (λ _ (sync never-evt)))))])
    (define egraph (exploding-graph))
    (define runner (thread (λ () (run! egraph))))
    (wait-until-busy egraph runner)
    (sleep 0.02)
    (check-true (thread-running? runner))
    (kill-thread runner)
    (check-equal? (egraph-extract egraph (egraph-add! egraph '(h 7))) '(h 7))))

(test-case "threads with a graph each get the serial results"
  (define exprs (for/list ([index 8]) `(- (* (+ x ,index) y) (* y x))))
  (define results (make-vector 8))
  (for-each thread-wait (for/list ([expr exprs] [index 8]) (thread (λ () (vector-set! results index (simplify expr))))))
  (check-equal? (vector->list results) (simplify-all exprs)))
