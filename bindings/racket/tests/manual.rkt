#lang racket/base
;; Runs the Racket examples of README.md and docs/. A comment `; => DATUM` after an expression is its value.

(require racket/file racket/runtime-path rackunit "../main.rkt" "support.rkt")

(define-runtime-path package "..")
(define-namespace-anchor anchor)

(define pages
  (filter file-exists? (cons (build-path checkout "README.md")
                             (find-files (λ (path) (regexp-match? #rx"[.]md$" path)) (build-path checkout "docs")))))

(define (run-example page text)
  (define in (open-input-string (regexp-replace #px"^#lang (\\S+)" text "(require \\1)")))
  (define namespace (namespace-anchor->empty-namespace anchor))
  (parameterize ([current-namespace namespace]
                 [current-output-port (open-output-string)]
                 [current-library-collection-links
                  (cons (hash 'eqsat (list (simplify-path package))) (current-library-collection-links))])
    (namespace-require 'racket/base)
    (for ([form (in-port read in)])
      (define results (call-with-values (λ () (eval form)) list))
      (when (regexp-try-match #px"^\\s*;+ *=> " in)
        (check-equal? results (list (eval (read in))) (format "~a: ~s" page form))))))

(test-case "the manual's examples"
  (define count
    (for*/sum ([page (in-list pages)]
               [text (regexp-match* #px"```racket\r?\n(.*?)```" (file->string page) #:match-select cadr)])
      (call-with-directory (λ (_) (run-example page text)))
      1))
  (check > count 0))
