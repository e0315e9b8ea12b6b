#lang racket/base
;; Loads the shared library by an absolute path, so that the working directory is never searched.

(require ffi/unsafe racket/runtime-path)

(provide library)

(define abi-version 1)

(define-runtime-path checkout "..")

(define path
  (or (getenv "EQSAT_LIBRARY")
      (simplify-path (build-path checkout "target" "release"
                                 (case (system-type 'os)
                                   [(windows) "eqsat.dll"]
                                   [(macosx) "libeqsat.dylib"]
                                   [else "libeqsat.so"])))))

(define (give-up reason)
  (eprintf "The demo cannot use the eqsat library at ~a: ~a.\n" path reason)
  (eprintf "Build it with `cargo build --release` in ~a, or set EQSAT_LIBRARY to its absolute path.\n"
           (simplify-path checkout))
  (exit 2))

(define library
  (cond
    [(not (and (path-string? path) (complete-path? path))) (give-up "that is not an absolute path")]
    [(not (file-exists? path)) (give-up "there is no such file")]
    [else (with-handlers ([exn:fail? (λ (failure) (give-up (exn-message failure)))])
            (ffi-lib path))]))

(let ([found ((get-ffi-obj "eqsat_abi_version" library (_fun -> _uint32)
                           (λ () (give-up "it is some other library"))))])
  (unless (= found abi-version)
    (give-up (format "it has ABI ~a, and the demo needs ABI ~a" found abi-version))))
