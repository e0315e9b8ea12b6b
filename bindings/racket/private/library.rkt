#lang racket/base
;; Finds and loads the shared library, always by an absolute path.

(require ffi/unsafe racket/runtime-path "errors.rkt")

(provide package-version abi-version library-file-name library-path library-function eqsat-version)

(define package-version "0.1.0")
(define abi-version 1)

(define-runtime-path package-directory "..")

(define (library-file-name os)
  (case os
    [(windows) "eqsat.dll"]
    [(macosx) "libeqsat.dylib"]
    [else "libeqsat.so"]))

;; An installed package holds its library; one that is linked to a checkout uses that checkout's build.
(define (candidates)
  (define chosen (getenv "EQSAT_LIBRARY"))
  (define name (library-file-name (system-type 'os)))
  (define package (simplify-path package-directory))
  (define checkout (simplify-path (build-path package 'up 'up)))
  (cond
    [(path-string? chosen) (list chosen)]
    [(file-exists? (build-path checkout "include" "eqsat.h"))
     (list (build-path package "native" name) (build-path checkout "target" "release" name))]
    [else (list (build-path package "native" name))]))

(define (give-up attempts)
  (fail 'eqsat 'library
        (string-append "version ~a needs its shared library with ABI ~a. It tried\n~a"
                       "Run `make install-racket` in a checkout, or set EQSAT_LIBRARY to the absolute path of a "
                       "library of this version.")
        package-version abi-version
        (apply string-append (for/list ([attempt (in-list attempts)])
                               (format "  ~a: ~a\n" (car attempt) (cdr attempt))))))

;; The first file that exists is the only one opened, since another that happened to load would hide a mistake.
(define library-path
  (let next ([paths (candidates)] [attempts '()])
    (cond
      [(null? paths) (give-up (reverse attempts))]
      ;; The system would look for a relative name in the working directory, where anyone's files may be.
      [(not (complete-path? (car paths))) (give-up (list (cons (car paths) "not an absolute path")))]
      [(file-exists? (car paths)) (car paths)]
      [else (next (cdr paths) (cons (cons (car paths) "no such file") attempts))])))

(define (refuse reason)
  (give-up (list (cons library-path reason))))

(define library
  (with-handlers ([exn:fail? (λ (failure) (refuse (exn-message failure)))])
    (ffi-lib library-path)))

(define (ask name type)
  ((get-ffi-obj name library (_cprocedure '() type) (λ () (refuse "not an eqsat library")))))

(define library-abi (ask "eqsat_abi_version" _uint32))

(define (eqsat-version)
  (ask "eqsat_version" _string/utf-8))

(define (release)
  (format "version ~a with ABI ~a" (eqsat-version) library-abi))

(unless (= library-abi abi-version)
  (refuse (release)))

(define (library-function name type)
  (get-ffi-obj name library type (λ () (refuse (format "~a, which lacks ~a" (release) name)))))
