#lang racket/base
;; Finding the library, and saying what is wrong with it.

(require racket/file racket/runtime-path racket/system rackunit "../private/library.rkt" "support.rkt")

(define-runtime-path loader "../private/library.rkt")

(define (complaint library)
  (define-values (code _output errors) (run-racket #:library library loader))
  (check-not-equal? code 0)
  errors)

(test-case "each platform's name"
  (check-equal? (map library-file-name '(unix macosx windows)) '("libeqsat.so" "libeqsat.dylib" "eqsat.dll")))

(test-case "a missing, relative or mismatched library"
  (call-with-directory
   (λ (directory)
     (check-regexp-match #rx"absent.so: no such file" (complaint (build-path directory "absent.so")))
     (copy-file library-path "libeqsat.so")
     (check-regexp-match #rx"libeqsat.so: not an absolute path" (complaint "libeqsat.so"))
     (display-to-file "int eqsat_abi_version(void) { return 99; } const char *eqsat_version(void) { return \"9.9.9\"; }"
                      "other.c")
     (check-true (system* (find-executable-path "cc") "-shared" "-fPIC" "other.c" "-o" "other.so"))
     (check-regexp-match (regexp (format "version ~a .*ABI ~a.*other.so: version 9.9.9 with ABI 99"
                                         package-version abi-version))
                         (complaint (build-path directory "other.so"))))))
