#lang racket/base
;; Datums as the text of a pattern, which is how rules, guards and searches reach the library.

(require "atoms.rkt" "errors.rkt" "flat.rkt")

(provide pattern->text guard->text)

;; Past the engine's own limit. It only spares writing out a shared pattern that would be refused.
(define max-nodes 1000000)

;; Text that the library reads as a name or variable; a digit near the start could make it a number.
(define plain-word #px"^(?![-+]?[.,]?\\d)[-+*/<>=!_.a-zA-Z0-9]+$|^[?][^][\\s()|\";]+$")

(define (write-atom who atom out)
  (define-values (_kind text) (atom->c who atom))
  (if (or (number? atom) (and (symbol? atom) (regexp-match? plain-word text)))
      (write-string text out)
      (fprintf out "|~a|" (regexp-replace* #rx"[|\\\\]" text "\\\\&"))))

;; What can follow the apostrophe of a name. The library has no bars for these.
(define name-word #px"^(?:(?!\\p{Z}|\\p{Cc}|[][();\uFEFF\u200B]).)+$")

;; Gives the text of a list that means more in a guard than in a term, and #f for any other. In a term, `(set)` is the
;; leaf `set`, and `quote` is an operator like any other.
(define (guard-leaf who datum)
  (define quotes? (and (eq? (car datum) 'quote) (= (length datum) 2)))
  (cond
    [(member datum '((set) (list))) (format "~a" datum)]
    ;; Over a variable, `quote` is a fact of that name.
    [(or (not quotes?) (pattern-variable? (cadr datum))) #f]
    [(and (symbol? (cadr datum)) (regexp-match? name-word (symbol->string (cadr datum)))) (format "'~a" (cadr datum))]
    [else (fail who 'invalid-argument "a guard can quote only a name of one word, not ~e; a list is (list a b)"
                (cadr datum))]))

(define (guard->text who guard)
  (pattern->text who guard #:as-leaf (λ (datum) (guard-leaf who datum))))

;; `as-leaf` gives the text of a list that is not written part by part, and otherwise #f.
(define (pattern->text who pattern #:as-leaf [as-leaf (λ (_) #f)])
  (cond
    [(string? pattern) pattern]
    [else
     (define-values (rows roots) (flatten-datums who (list pattern) #:as-leaf as-leaf))
     (define out (open-output-string))
     (define written 0)
     (let write-row ([index (car roots)])
       (define row (vector-ref rows index))
       (set! written (add1 written))
       (when (> written max-nodes)
         (fail who 'limit "a pattern or condition has more than ~a nodes" max-nodes))
       (cond
         [(string? (row-op row)) (write-string (row-op row) out)]
         [(null? (row-children row)) (write-atom who (row-op row) out)]
         [else
          (write-char #\( out)
          (write-atom who (row-op row) out)
          (for ([child (in-list (row-children row))])
            (write-char #\space out)
            (write-row child))
          (write-char #\) out)]))
     (get-output-string out)]))
