#lang racket/base
;; Times a file of expressions from Racket and from the command line: corpus.rkt EQSAT FILE

(require compiler/find-exe racket/cmdline racket/format racket/list racket/port racket/runtime-path racket/system)

(define-runtime-path job "job.rkt")

(define repeats 5)

(define ways '(("text" . "one call with texts") ("datums" . "one call with datums") ("single" . "a call for each line")))

;; Gives a process's results, its wall and CPU milliseconds, and those that it reports for its job.
(define (run . command)
  (define-values (out errors) (values (open-output-string) (open-output-string)))
  (define (clocks) (list (current-inexact-monotonic-milliseconds) (current-process-milliseconds 'subprocesses)))
  (define start (clocks))
  (unless (parameterize ([current-output-port out] [current-error-port errors]) (apply system* command))
    (raise-user-error (get-output-string errors)))
  (define whole (map - (clocks) start))
  (values (port->list read (open-input-string (get-output-string out)))
          whole
          (read (open-input-string (get-output-string errors)))))

(define (measure program file)
  (define-values (expected base _) (run program "simplify" "--file" file))
  (cons (cons "command line" base)
        (append* (for/list ([way (in-list ways)])
                   (define-values (results whole inside) (run (find-exe) job (car way) file))
                   (unless (equal? results expected)
                     (raise-user-error (format "~a: the results differ from the command line's" (cdr way))))
                   (list (cons (cdr way) inside) (cons "  with start-up" whole))))))

(module+ main
  (define-values (program file) (command-line #:args (eqsat file) (values eqsat file)))
  ;; In turns, so that a busy moment of the machine falls on all alike.
  (define rounds (for/list ([_ (in-range repeats)]) (measure program file)))
  (define best (apply map (λ rows (cons (caar rows) (apply map min (map cdr rows)))) rounds))
  (printf "~a  wall s   ratio   CPU s   ratio\n" (~a "best of " repeats #:width 24))
  (for ([row (in-list best)])
    (display (~a (car row) #:width 24))
    (for ([time (cdr row)] [base (cdar best)])
      (display (~a (~r (/ time 1000) #:precision '(= 3) #:min-width 8) (~r (/ time base) #:precision '(= 2) #:min-width 8))))
    (newline)))
