#lang racket/base
;; Running rules on a graph, with their conditions, dynamic right sides and hook.

(require ffi/unsafe "abi.rkt" "atoms.rkt" "build.rkt" "call.rkt" "egraph.rkt" "errors.rkt" "handle.rkt" "memory.rkt"
         "options.rkt" "query.rkt" "report.rkt" "rules.rkt")

(provide egraph-run! run!)

(define ((serve-run egraph rules hook) type arguments)
  (define (match-of id variables ids count)
    (read-match id (read-variables (address->pointer variables) count) (address->pointer ids)))
  (define (condition index _egraph id variables ids count holds)
    (define verdict ((rule-condition (rules-ref rules index)) egraph (match-of id variables ids count)))
    (ptr-set! (address->pointer holds) _stdbool (and verdict #t)))
  (define (applier index _egraph id variables ids count result)
    (define rule (rules-ref rules index))
    (define match (match-of id variables ids count))
    (define right ((rule-right rule) egraph match))
    (when right
      (define who (format "rule `~a`" (rule-name rule)))
      (ptr-set! (address->pointer result) _uint32 (add-pattern! who egraph right (ematch-bindings match)))))
  ;; A hook that only prints returns (void), which must not stop the run.
  (define (after-iteration _user _egraph iterations stop)
    (ptr-set! (address->pointer stop) _stdbool (eq? (hook egraph iterations) #t)))
  (apply (case type [(condition_fn) condition] [(applier_fn) applier] [(hook_fn) after-iteration]) arguments))

(define (run! who egraph rules-like given goals [hook #f] [resume? #f])
  (define rules (as-rules who rules-like))
  (using ([options (options->c who given)])
    (unless (null? goals)
      (define ids (for*/list ([goal (in-list goals)] [class (list (car goal) (cdr goal))]) (eclass-id class)))
      (call who c:options_set_goals options ids (length goals)))
    (when hook
      (call who c:options_set_hook options #t 0 #f))
    (egraph-change! egraph
      (read-report who (egraph-call who (if resume? c:egraph_resume c:egraph_run) egraph (rules-handle rules) options
                                    #:serve (serve-run egraph rules hook) #:options options)))))

(define/options (egraph-run! egraph [rules #f] #:goals [goals '()] #:hook [hook #f] #:resume? [resume? #f])
  (given time run)
  (define report (run! 'egraph-run! egraph rules given goals hook resume?))
  (when (eq? (report-stop-reason report) 'unsound)
    (fail 'egraph-run! 'unsound "~a" (report-description report)))
  report)
