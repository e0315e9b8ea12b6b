#lang racket/base
;; The values of declared facts, which the library gives as text.

(require "atoms.rkt" "terms.rkt")

(provide text->fact)

(define atom "(?:[|](?:[^|\\\\]|\\\\.)*[|]|[^ ()|][^ ()]*)")

;; As a term, `(list)` would be the name `list`, and the name `|true|` would look like a truth value. So lists are taken
;; apart here. A set holds only atoms, and is one token.
(define token-pattern (regexp (format "[(]set(?: ~a)*[)]|[(]list|[)]|~a" atom atom)))

(define (text->fact text)
  ;; `open` has the members so far of each list that is open, all from last to first.
  (for/fold ([open '(())] #:result (caar open)) ([token (in-list (regexp-match* token-pattern text))])
    (define (add value lists) (cons (cons value (car lists)) (cdr lists)))
    (case token
      [("(list") (cons '() open)]
      [(")") (add (reverse (car open)) (cdr open))]
      [else (add (read-token token) open)])))

(define (read-token token)
  (cond
    [(regexp-match? #rx"^-?[0-9]+(/[0-9]+)?$" token) (string->number token)]
    [(member token '("true" "false")) (string->symbol token)]
    [(member token '("|true|" "|false|")) (literal (string->expr token))]
    [(regexp-match? #rx"^[(]" token) (let ([call (string->expr token)]) (if (pair? call) (cdr call) '()))]
    [else (string->expr token)]))
