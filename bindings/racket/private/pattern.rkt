#lang racket/base
;; Datums as the text of a pattern, which is how rules, guards and searches reach the library.

(require "atoms.rkt" "errors.rkt" "flat.rkt")

(provide pattern->text)

;; Past the engine's own limit. It only spares writing out a shared pattern that would be refused.
(define max-nodes 1000000)

;; Text that the library reads as a name or variable; a digit near the start could make it a number.
(define plain-word #px"^(?![-+]?[.,]?\\d)[-+*/<>=!_.a-zA-Z0-9]+$|^[?][^][\\s()|\";]+$")

(define (write-atom who atom out)
  (define-values (_kind text) (atom->c who atom))
  (if (or (number? atom) (and (symbol? atom) (regexp-match? plain-word text)))
      (write-string text out)
      (fprintf out "|~a|" (regexp-replace* #rx"[|\\\\]" text "\\\\&"))))

(define (pattern->text who pattern)
  (cond
    [(string? pattern) pattern]
    [else
     (define-values (rows roots) (flatten-datums who (list pattern)))
     (define out (open-output-string))
     (define written 0)
     (let write-row ([index (car roots)])
       (define row (vector-ref rows index))
       (set! written (add1 written))
       (when (> written max-nodes)
         (fail who 'limit "a pattern or condition has more than ~a nodes" max-nodes))
       (cond
         [(null? (row-children row)) (write-atom who (row-op row) out)]
         [else
          (write-char #\( out)
          (write-atom who (row-op row) out)
          (for ([child (in-list (row-children row))])
            (write-char #\space out)
            (write-row child))
          (write-char #\) out)]))
     (get-output-string out)]))
