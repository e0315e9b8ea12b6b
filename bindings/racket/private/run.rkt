#lang racket/base
;; Running rules on a graph, with their conditions, dynamic right sides and hook.

(require ffi/unsafe "abi.rkt" "atoms.rkt" "build.rkt" "call.rkt" "egraph.rkt" "errors.rkt" "handle.rkt" "memory.rkt"
         "options.rkt" "query.rkt" "report.rkt" "rules.rkt")

(provide egraph-run! serve-run)

(define ((serve-run egraph rules hook) type arguments)
  (define (match-of id variables ids count)
    (read-match id (read-variables (address->pointer variables) count) (address->pointer ids)))
  (define (condition index _egraph variables count ids match-count holds)
    (define holds? (rule-condition (rules-ref rules index)))
    (define names (read-variables (address->pointer variables) count))
    (define classes (address->pointer ids))
    (for ([position (in-range match-count)] [start (in-range 0 +inf.0 (add1 count))])
      (when (holds? egraph (read-match (ptr-ref classes _uint32 start) names classes (add1 start)))
        (ptr-set! (address->pointer holds) _stdbool position #t))))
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
  (apply (case type [(batch_condition_fn) condition] [(applier_fn) applier] [(hook_fn) after-iteration])
         arguments))

(define (goal->ids goal)
  (if (pair? goal) (list (eclass-id (car goal)) (eclass-id (cdr goal))) (list (eclass-id goal) no-id)))

(define/options (egraph-run! egraph [rules-like #f] #:goals [goals '()] #:hook [hook #f] #:resume? [resume? #f])
  (given time run until cost)
  (define who 'egraph-run!)
  (when (and (assq '#:until given) (not (ormap eclass? goals)))
    (fail who 'invalid-argument "#:until needs the classes that are to reach it, as in #:goals (list root)"))
  (define rules (as-rules who rules-like))
  (define price (serve-given-cost who given))
  (define (serve type arguments)
    ((if (eq? type 'cost_fn) price (serve-run egraph rules hook)) type arguments))
  (define report
    (using ([options (options->c who given)])
      (unless (null? goals)
        (call who c:options_set_goals options (apply append (map goal->ids goals)) (length goals)))
      (when hook
        (call who c:options_set_hook options #t 0 #f))
      (egraph-change! egraph
        (read-report who (egraph-call who (if resume? c:egraph_resume c:egraph_run) egraph (rules-handle rules) options
                                      #:serve serve #:options options)))))
  (when (eq? (report-stop-reason report) 'unsound)
    (fail who 'unsound "~a" (report-description report)))
  report)
