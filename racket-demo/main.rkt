#lang racket/base
;; Simplifies a batch of expressions in one e-graph, through the C ABI: racket racket-demo/main.rkt [FILE]
;;
;; FILE has one expression a line. Results go to standard output, and the rest to standard error.

(require racket/runtime-path "ffi.rkt" "rules.rkt")

(define-runtime-path own-expressions "expressions.txt")

(define iteration-limit 5)
(define node-limit 1000000)
(define timing-rounds 3)

(struct line (number text))

;; `results` has a text or an error for each line. `finished?` is false if a limit cut an iteration short.
(struct batch (results size nodes stop finished?))

(define (make-rules)
  (define rules (eqsat_rules_new))
  (for ([rule (in-list rule-strings)])
    (define-values (name left right) (apply values rule))
    (eqsat_rules_add rules name left right #f))
  rules)

;; The simple scheduler applies every match, so an expression gets at least the same rewrites in a shared graph as in
;; its own. Backoff would ban rules sooner in the larger graph, which would look fast by doing less.
(define (make-options)
  (define options (eqsat_options_new))
  (eqsat_options_set_scheduler options EQSAT_SCHEDULER_SIMPLE)
  (eqsat_options_set_iteration_limit options iteration-limit)
  (eqsat_options_set_node_limit options node-limit)
  options)

(define-syntax-rule (value-or-error body ...)
  (with-handlers ([exn:fail:engine? values]) body ...))

;; Gives the line's class, or why it is bad. A bad line adds nothing, so the graph still serves the others.
(define (add-line egraph line)
  (if (regexp-match? #rx#"\0" (line-text line))
      (exn:fail:engine "a NUL byte; save the file as UTF-8" (current-continuation-marks))
      (value-or-error (eqsat_egraph_add_expr egraph (line-text line)))))

;; The whole job: add everything to one graph, run once, and extract everything.
(define (simplify-batch lines rules options)
  (define egraph (eqsat_egraph_new options))
  (define added (for/list ([line (in-list lines)]) (add-line egraph line)))
  (define report (eqsat_egraph_run egraph rules options))
  (define terms (eqsat_egraph_extract_terms egraph (filter integer? added)))
  (define-values (results size)
    (for/fold ([results '()] [size 0] [index 0] #:result (values (reverse results) size))
              ([class (in-list added)])
      (if (exn? class)
          (values (cons class results) size index)
          (values (cons (value-or-error (eqsat_terms_text terms index EQSAT_SYNTAX_SEXP)) results)
                  (+ size (inexact->exact (eqsat_terms_cost terms index)))
                  (add1 index)))))
  (define-values (reason stop) (eqsat_report_stop report))
  (define-values (_iterations nodes) (eqsat_report_totals report))
  (eqsat_terms_free terms)
  (eqsat_report_free report)
  (eqsat_egraph_free egraph)
  (batch results size nodes stop (memv reason (list EQSAT_STOP_SATURATED EQSAT_STOP_ITERATION_LIMIT))))

;; Lines stay bytes, so that the library can point at one that is not UTF-8.
(define (read-lines file)
  (define (fail failure)
    (eprintf "cannot read ~a: ~a\n" file (exn-message failure))
    (exit 2))
  (with-handlers ([exn:fail? fail])
    (call-with-input-file file
      (λ (in)
        (regexp-try-match #rx"^\uFEFF" in)
        (for/list ([text (in-bytes-lines in 'any)]
                   [number (in-naturals 1)]
                   #:unless (regexp-match? #px#"^\\s*(;|$)" text))
          (line number text))))))

(define (print-result file line result)
  (cond
    [(string? result) (printf "~a\n  => ~a\n" (line-text line) result)]
    [else
     ;; The library saw this line alone, so a position of its is on line 1.
     (define message (regexp-replace #px"^1:(\\d+: )|^" (exn-message result) (λ (_ column) (or column " "))))
     (flush-output)
     (eprintf "~a:~a:~a\n" file (line-number line) message)]))

(define (milliseconds-of job)
  (define start (current-inexact-monotonic-milliseconds))
  (define batches (job))
  (values batches (- (current-inexact-monotonic-milliseconds) start)))

;; Both ways do the whole job with the same compiled rules. They take turns, and each keeps its best time.
(define (compare-times lines rules options)
  (define (together) (list (simplify-batch lines rules options)))
  (define (apart) (for/list ([line (in-list lines)]) (simplify-batch (list line) rules options)))
  (define-values (shared shared-time separate separate-time)
    (for/fold ([_shared #f] [best-shared +inf.0] [_separate #f] [best-separate +inf.0])
              ([_ (in-range timing-rounds)])
      (define-values (shared shared-time) (milliseconds-of together))
      (define-values (separate separate-time) (milliseconds-of apart))
      (values shared (min best-shared shared-time) separate (min best-separate separate-time))))
  (define (describe name batches time)
    (eprintf "~a ~a ms, ~a nodes, results of total size ~a\n" name (real->decimal-string time 2)
             (apply + (map batch-nodes batches)) (apply + (map batch-size batches))))
  (describe "one graph for all: " shared shared-time)
  (describe "one graph for each:" separate separate-time)
  (cond
    [(not (andmap batch-finished? (append shared separate)))
     (eprintf "A run was cut short, so these times are not for the same work.\n")]
    [(< shared-time separate-time)
     (eprintf "Sharing a graph saved ~a ms: it was ~a times as fast.\n"
              (real->decimal-string (- separate-time shared-time) 2)
              (real->decimal-string (/ separate-time shared-time) 1))]
    [else (eprintf "Sharing a graph saved no time: it pays only where expressions have large parts in common.\n")]))

(define (main file)
  (define lines (read-lines file))
  (define rules (make-rules))
  (define options (make-options))
  (define all (simplify-batch lines rules options))
  (for ([line (in-list lines)] [result (in-list (batch-results all))])
    (print-result file line result))
  (flush-output)
  (define good (for/list ([line (in-list lines)] [result (in-list (batch-results all))] #:when (string? result))
                 line))
  (eprintf "\n~a expressions, ~a rules, stopped by: ~a\n" (length good) (eqsat_rules_count rules) (batch-stop all))
  (when (> (length good) 1)
    (compare-times good rules options))
  (eqsat_options_free options)
  (eqsat_rules_free rules)
  (if (= (length good) (length lines)) 0 2))

(define (closed-pipe? failure)
  (and (exn:fail:filesystem:errno? failure) (equal? (exn:fail:filesystem:errno-errno failure) '(32 . posix))))

(module+ main
  (require racket/cmdline)
  (command-line #:args ([file own-expressions])
                (exit (with-handlers ([closed-pipe? (λ (_) 0)]) (main file)))))
