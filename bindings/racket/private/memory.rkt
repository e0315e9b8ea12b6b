#lang racket/base
;; Text and arrays in C's layout.
;;
;; What goes to the library is collected but never moved, since the collector may run during a call.

(require ffi/unsafe "errors.rkt")

(provide allocate text->c texts->c u32s->c address->pointer c->text c->texts c->list text->lines)

(define (allocate bytes)
  (define block (malloc (max bytes 1) 'atomic-interior))
  (memset block 0 bytes)
  block)

(define (encode who text)
  (define bytes (string->bytes/utf-8 text))
  (for ([byte (in-bytes bytes)] [offset (in-naturals)] #:when (zero? byte))
    (fail who 'invalid-argument "~e holds a NUL, at byte ~a" text offset))
  bytes)

(define (text->c who text)
  (define bytes (encode who text))
  (define block (allocate (add1 (bytes-length bytes))))
  (memcpy block bytes (bytes-length bytes))
  block)

;; One block has the pointers and then the texts, so that holding the array holds them all.
(define (texts->c who texts)
  (define encoded (for/list ([text (in-list texts)]) (encode who text)))
  (define table-size (* (length encoded) (ctype-sizeof _pointer)))
  (define block (allocate (for/fold ([size table-size]) ([bytes (in-list encoded)]) (+ size (bytes-length bytes) 1))))
  (for/fold ([offset table-size]) ([bytes (in-list encoded)] [index (in-naturals)])
    (ptr-set! block _pointer index (ptr-add block offset))
    (memcpy block offset bytes (bytes-length bytes))
    (+ offset (bytes-length bytes) 1))
  block)

(define (u32s->c numbers)
  (define block (allocate (* 4 (length numbers))))
  (for ([number (in-list numbers)] [index (in-naturals)])
    (ptr-set! block _uint32 index number))
  block)

(define (address->pointer address)
  (ptr-add #f address))

(define (c->text pointer)
  (and pointer
       (let* ([length (let scan ([index 0]) (if (eq? 0 (ptr-ref pointer _uint8 index)) index (scan (add1 index))))]
              [bytes (make-bytes length)])
         (memcpy bytes pointer length)
         (bytes->string/utf-8 bytes #\uFFFD))))

;; A macro, since `ptr-ref` is fast only where its type is written out.
(define-syntax-rule (c->list pointer type count)
  (let ([array pointer])
    (for/list ([index (in-range count)])
      (ptr-ref array type index))))

(define (c->texts pointer count)
  (map c->text (c->list pointer _pointer count)))

;; The library gives a list of notes or names as one text.
(define (text->lines text)
  (regexp-match* #rx"[^\n]+" (or text "")))
