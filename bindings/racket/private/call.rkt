#lang racket/base
;; Calls a declared function with Racket values, and gives its outputs or raises its error.

(require ffi/unsafe ffi/unsafe/atomic "abi.rkt" "errors.rkt" "handle.rkt" "memory.rkt" "worker.rkt")

(provide call call/worker stop-reason)

(define cell-bytes 8)

(define (input->c who type value)
  (case type
    [(text) (and value (text->c who value))]
    [(texts) (texts->c who value)]
    [(u32s) (if (list? value) (u32s->c value) value)]
    [(double) (real->double-flonum value)]
    [else (if (and value (assq type callback-parameters)) (callback-pointer type) value)]))

(define (output->racket type cells index)
  (define-syntax-rule (read type) (ptr-ref cells type 'abs (* index cell-bytes)))
  (case type
    [(u32) (read _uint32)]
    [(u64) (read _uint64)]
    [(size) (read _size)]
    [(double) (read _double)]
    [(bool) (read _stdbool)]
    [(text) (c->text (read _pointer))]
    [(owned-text) (begin0 (c->text (read _pointer)) ((callout c:free) (read _pointer)))]
    [(u32s sizes texts) (read _pointer)]
    [else (adopt type (read _pointer))]))

(define (take-error who status error)
  (define cells (allocate (* 3 cell-bytes)))
  (define position
    (and (apply (callout c:error_position) error (for/list ([index 3]) (ptr-add cells (* index cell-bytes))))
         (apply text-position (for/list ([index 3]) (output->racket 'size cells index)))))
  (define message (c->text ((callout c:error_message) error)))
  ((callout c:error_free) error)
  (make-failure who (constant->name 'error status) message position))

;; Gives the C arguments, with handles still as they are, and a procedure from the status to the outputs or a failure.
(define (prepare who function inputs)
  (define parameters (c-function-parameters function))
  (define outputs
    (for/list ([parameter (in-list parameters)] #:when (and (pair? parameter) (eq? (car parameter) 'out)))
      (cadr parameter)))
  (define error-cell (length outputs))
  (define cells (allocate (* (add1 error-cell) cell-bytes)))
  (define arguments
    (let next ([parameters parameters] [inputs inputs] [cell 0])
      (cond
        [(null? parameters) (list (ptr-add cells (* cell cell-bytes)))]
        [(symbol? (car parameters))
         (cons (input->c who (car parameters) (car inputs)) (next (cdr parameters) (cdr inputs) cell))]
        [(eq? (caar parameters) 'skip) (cons #f (next (cdr parameters) inputs cell))]
        [else (cons (ptr-add cells (* cell cell-bytes)) (next (cdr parameters) inputs (add1 cell)))])))
  (values arguments
          (λ (status)
            (void/reference-sink arguments)
            (if (zero? status)
                (for/list ([type (in-list outputs)] [index (in-naturals)]) (output->racket type cells index))
                (take-error who status (ptr-ref cells _pointer 'abs (* error-cell cell-bytes)))))))

(define (pointers arguments)
  (for/list ([argument (in-list arguments)])
    (if (handle? argument) (handle-pointer argument) argument)))

;; A graph is always a function's first input.
(define (graph-of inputs)
  (and (pair? inputs) (handle? (car inputs)) (eq? (handle-type (car inputs)) 'egraph) (car inputs)))

(define (wait-for-killed-user graph)
  (define user (and graph (handle-user graph)))
  (when user
    (wait-if-abandoned user)))

;; In atomic mode, so that no other thread can free or take the graph between this check and the call.
(define (refusal who graph)
  (cond
    [(not graph) #f]
    [(not (handle-pointer graph)) (make-failure who 'invalid-argument "the graph is closed")]
    [(and (handle-user graph) (not (eq? (handle-user graph) (this-worker))))
     (make-failure who 'busy "another thread is using this graph")]
    [else #f]))

(define (deliver outcome)
  (if (list? outcome) (apply values outcome) (raise outcome)))

;; For a call that is short and has no callbacks.
(define (call who function . inputs)
  (define procedure (callout function))
  (define-values (arguments finish) (prepare who function inputs))
  (define graph (graph-of inputs))
  (wait-for-killed-user graph)
  (start-atomic)
  (define outcome (or (refusal who graph) (finish (apply procedure (pointers arguments)))))
  (end-atomic)
  (deliver outcome))

;; For a call that may be long, may have callbacks, or is made from one. With `options`, a break interrupts it.
(define (call/worker who function inputs #:serve [serve void] #:release [release void] #:options [options #f])
  (define procedure (callout function #t))
  (define-values (arguments finish) (prepare who function inputs))
  (define graph (graph-of inputs))
  (define interrupt (and options (call who c:interrupt_new)))
  (define outer-user #f)
  (define (start worker)
    (or (refusal who graph)
        (let ([arguments (pointers arguments)])
          (when graph
            (set! outer-user (handle-user graph))
            (set-handle-user! graph worker))
          (λ () (apply procedure arguments)))))
  (define (finish-and-leave status)
    (when graph
      (set-handle-user! graph outer-user))
    (finish status))
  (define (hurry)
    (when interrupt
      (call who c:interrupt_set interrupt #t)))
  (when interrupt
    (call who c:options_set_interrupt options interrupt))
  (wait-for-killed-user graph)
  (define outcome (perform! (job start finish-and-leave serve release hurry)))
  (when interrupt
    (free! interrupt))
  (deliver outcome))

(define (stop-reason constant)
  (string->symbol (or (c->text ((callout c:stop_reason_name) constant)) "unknown")))
