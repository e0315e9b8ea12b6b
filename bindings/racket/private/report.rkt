#lang racket/base
;; What a run did. The details stay in the library until they are asked for.

(require (only-in ffi/unsafe void/reference-sink) "abi.rkt" "call.rkt" "handle.rkt" "memory.rkt")

(provide report? read-report report-stop-reason report-description report-nodes report-classes report-seconds
         report-iterations report-rules report-skipped-phases report->string
         (struct-out iteration-report) (struct-out rule-report))

(struct report (handle stop-reason description iteration-count rule-count nodes classes seconds))

(struct iteration-report (nodes classes matches applications search-seconds apply-seconds rebuild-seconds)
  #:transparent)

(struct rule-report (name matches applications bans seconds) #:transparent)

(define estimated-entry-bytes 64)

(define (read-report who handle)
  (define-values (reason description) (call who c:report_stop handle))
  (define-values (iterations rules nodes classes seconds) (call who c:report_totals handle))
  (account! handle (* estimated-entry-bytes (add1 iterations) (add1 rules)))
  (report handle (stop-reason reason) description iterations rules nodes classes seconds))

(define (report-iterations report)
  (for/list ([index (in-range (report-iteration-count report))])
    (call-with-values (λ () (call 'report-iterations c:report_iteration (report-handle report) index))
                      iteration-report)))

(define (report-rules report [iteration #f])
  (define-values (first count) (if iteration (values iteration 1) (values 0 (report-iteration-count report))))
  (for/list ([index (in-range (report-rule-count report))])
    (call-with-values (λ () (call 'report-rules c:report_rule (report-handle report) index first count))
                      rule-report)))

(define (report-skipped-phases report)
  (define-values (names count) (call 'report-skipped-phases c:report_skipped_phases (report-handle report)))
  ;; The names belong to the report, which must not be collected while they are read.
  (begin0 (c->texts names count) (void/reference-sink report)))

(define (report->string report)
  (call 'report->string c:report_text (report-handle report)))
