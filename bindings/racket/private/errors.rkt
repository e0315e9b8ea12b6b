#lang racket/base
;; The package's exception.

(provide (struct-out exn:fail:eqsat) (struct-out text-position) make-failure fail prefix-failure)

(struct exn:fail:eqsat exn:fail (kind position) #:transparent)

(struct text-position (line column offset) #:transparent)

(define (make-failure who kind message [position #f])
  (exn:fail:eqsat (format "~a: ~a" who message) (current-continuation-marks) kind position))

(define (fail who kind form . arguments)
  (raise (make-failure who kind (apply format form arguments))))

;; Puts a place, such as an item's number, between the procedure's name and the reason.
(define (prefix-failure failure place)
  (exn:fail:eqsat (regexp-replace #rx": " (exn-message failure) (λ (_) (format ": ~a: " place)))
                  (exn-continuation-marks failure)
                  (exn:fail:eqsat-kind failure)
                  (exn:fail:eqsat-position failure)))
