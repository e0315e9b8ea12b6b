#lang racket/base
;; A queue with one reader, between a Racket thread and a thread of the operating system.
;;
;; The reader spins briefly before it sleeps: a callback is answered in far less time than waking a thread takes.

(require ffi/unsafe/atomic)

(provide make-mailbox mailbox-put! mailbox-get!)

(define most-spins 20000)

;; Without a free core the writer cannot answer during a spin. After some misses, only the odd wait tries again.
(define misses-allowed 2)
(define retry-period 64)

;; `slot` holds the messages, oldest first, or 'asleep. `sleep` may return without cause. `misses` counts the latest
;; waits that spinning did not end.
(struct mailbox (slot sleep wake [misses #:mutable]))

(define (make-mailbox sleep wake)
  (mailbox (box '()) sleep wake 0))

(define (mailbox-put! mailbox message)
  (define slot (mailbox-slot mailbox))
  ;; A Racket thread must not be killed between taking 'asleep away and waking the reader.
  (start-atomic)
  (let retry ()
    (define old (unbox slot))
    (define new (if (pair? old) (append old (list message)) (list message)))
    (memory-order-release)
    (cond
      [(not (box-cas! slot old new)) (retry)]
      [(eq? old 'asleep) ((mailbox-wake mailbox))]))
  (end-atomic))

;; Applies `accept` to the next message. No thread is killed between the two, so no message is lost.
(define (mailbox-get! mailbox [accept values])
  (define slot (mailbox-slot mailbox))
  (define misses (mailbox-misses mailbox))
  (set-mailbox-misses! mailbox (add1 misses))
  (let retry ([spins (if (or (< misses misses-allowed) (zero? (modulo misses retry-period))) most-spins 0)])
    (define old (unbox slot))
    (cond
      [(pair? old)
       (memory-order-acquire)
       (when (positive? spins)
         (set-mailbox-misses! mailbox 0))
       (start-atomic)
       (define accepted (and (box-cas! slot old (cdr old)) (accept (car old))))
       (end-atomic)
       (or accepted (retry spins))]
      [(eq? old 'asleep) ((mailbox-sleep mailbox)) (retry 0)]
      [(positive? spins) (retry (sub1 spins))]
      [else (box-cas! slot old 'asleep) (retry 0)])))
