#lang racket/base
;; Checks that each export is documented and new, and the layout of the files that are named: lint.rkt FILE...

(require racket/file racket/list racket/runtime-path (only-in racket) (only-in "../main.rkt"))

(define-runtime-path main "../main.rkt")
(define-runtime-path scribblings "../scribblings")

(define max-columns 120)

(define reference
  (apply string-append (for/list ([file (directory-list scribblings #:build? #t)] #:when (file-exists? file))
                         (file->string file))))

(define documented
  (append (regexp-match* #px"defproc\\[\\(([^\\s)]+)" reference #:match-select cadr)
          (regexp-match* #px"defthing\\[(\\S+)" reference #:match-select cadr)
          (append* (for/list ([parts (regexp-match* #px"defstruct\\*\\[\\(?(\\S+)(.*?)#:transparent" reference
                                                    #:match-select cdr)])
                     (define name (car parts))
                     (list* name (format "~a?" name) (format "struct:~a" name)
                            (for/list ([field (regexp-match* #px"\\[(\\S+) " (cadr parts) #:match-select cadr)])
                              (format "~a-~a" name field)))))))

(define (exports-of module)
  (define-values (variables macros) (module->exports module))
  (for*/list ([phase (append variables macros)] [export (cdr phase)]) (symbol->string (car export))))

(define exported (exports-of (simplify-path main)))

(define faults
  (append (for/list ([name (remove* documented exported)]) (format "~a is exported but not documented" name))
          (for/list ([name (exports-of 'racket)] #:when (member name exported))
            (format "~a would hide a name of `racket`" name))
          (for*/list ([file (current-command-line-arguments)]
                      [(line number) (in-indexed (file->lines file))]
                      #:when (or (> (string-length line) max-columns) (regexp-match? #px"\t|\\s$" line)))
            (format "~a:~a: more than ~a columns, a tab or a trailing space" file (add1 number) max-columns))))

(module+ main
  (for-each displayln faults)
  (exit (if (null? faults) 0 1)))
