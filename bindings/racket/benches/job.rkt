#lang racket/base
;; Simplifies a file in one of several ways, and reports the wall and CPU milliseconds after start-up: job.rkt WAY FILE

(require "../main.rkt")

(define (simplify-file way file)
  (define (read-all read) (call-with-input-file file (λ (in) (for/list ([item (in-port read in)]) item))))
  (case way
    [("text") (for-each displayln (simplify-all (read-all read-line)))]
    [("datums") (for-each writeln (simplify-all (read-all read)))]
    [("single") (for ([line (read-all read-line)]) (displayln (simplify line)))]))

(module+ main
  (define-values (_ cpu wall _gc) (time-apply simplify-file (vector->list (current-command-line-arguments))))
  (eprintf "~s" (list wall cpu)))
