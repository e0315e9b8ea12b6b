#lang racket/base
;; Memory stays flat, whether graphs are closed or left to the collector.

(require racket/file rackunit "../main.rkt")

(define (settle)
  (for ([_ 2]) (collect-garbage) (sync (system-idle-evt))))

(define (resident-bytes)
  (* 1024 (string->number (cadr (regexp-match #px"VmRSS:\\s*(\\d+)" (file->string "/proc/self/status"))))))

(define unwrap (rules "unwrap: (f ?x) => ?x"))

(define (cycle index)
  (define egraph (make-egraph))
  (define name (string->symbol (format "x~a" index)))
  (define root (egraph-add! egraph (list 'f name)))
  (egraph-run! egraph unwrap)
  (begin0 (eq? (egraph-extract egraph root) name) (egraph-close! egraph)))

(test-case "100,000 cycles of create, run, extract and free"
  (define (resident-after from to)
    (check-true (for/and ([index (in-range from to)]) (cycle index)))
    (settle)
    (resident-bytes))
  (if (file-exists? "/proc/self/status")
      (let* ([early (resident-after 0 30000)] [growth (- (resident-after 30000 100000) early)])
        (printf "resident memory grew by ~a KiB over the last 70,000 cycles\n" (quotient growth 1024))
        ;; This leaves room for the collector's heap to settle, but not for a leaked graph, report or list of terms.
        (check < growth (* 70000 64)))
      (displayln "skipped: this system does not report resident memory")))

(test-case "the collector knows a graph's size, and frees it"
  (define held (box (make-egraph)))
  (settle)
  (define before (current-memory-use))
  (egraph-add! (unbox held) (format "(f ~a)" (apply string-append (for/list ([index 100000]) (format " x~a" index)))))
  (settle)
  (check > (- (current-memory-use) before) 2000000)
  (set-box! held #f)
  (settle)
  (check < (- (current-memory-use) before) 1000000))

(test-case "an analysis's values go when they are replaced, or with their graph"
  (define made '())
  (define (make _egraph _node _data)
    (define value (box (length made)))
    (set! made (cons (make-weak-box value) made))
    value)
  (define (larger a b) (if (< (unbox a) (unbox b)) b a))
  (define (alive) (settle) (length (filter weak-box-value made)))
  (define egraph (make-egraph #:analysis (make-analysis #:make make #:join larger)))
  (apply egraph-union! egraph (egraph-add-all! egraph '(a b)))
  (check-equal? (list (egraph-class-count egraph) (alive)) '(1 1))
  (egraph-close! egraph)
  (check-equal? (list (alive) (egraph? egraph)) '(0 #t)))
