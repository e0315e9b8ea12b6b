#lang racket/base
;; Puts eqsat's libegg_math into the Herbie that this Racket has installed, or puts the original back.

(require racket/file
         racket/path
         racket/runtime-path
         racket/string
         setup/getinfo)

(define supported-versions '("2.2" "2.3"))

(define library-name
  (bytes->path (bytes-append (if (eq? (system-type) 'windows) #"egg_math" #"libegg_math")
                             (system-type 'so-suffix))))

(define-runtime-path release-directory "../../target/release")

(define (refuse message . arguments)
  (raise-user-error (apply format message arguments)))

;; string -> path
(define (collection-directory name)
  (define (missing _)
    (refuse "this Racket has no `~a` collection; install Herbie first, or run the Racket that has it" name))
  (path-only (collection-file-path "main.rkt" name #:fail missing)))

;; -> path: where Herbie loads the library from.
(define (installed-path)
  (build-path (collection-directory "egg-herbie") "target" "release" library-name))

;; path -> path
(define (original-path installed)
  (path-add-extension installed #".original" #"."))

;; path -> boolean: the library starts its complaints with this text.
(define (ours? library)
  (and (file-exists? library) (call-with-input-file library (λ (in) (regexp-match? #rx#"libegg_math [(]eqsat[)]" in)))))

;; -> string
(define (herbie-version)
  (define info (get-info/full (collection-directory "herbie")))
  (or (and info (info 'version (λ () #f))) "of unknown version"))

;; path path -> void. A rename, so that a Herbie that is running keeps the file that it loaded, and a copy that
;; fails leaves the old file whole.
(define (replace-file destination source)
  (call-with-atomic-output-file destination
                                (λ (out temporary)
                                  (write-bytes (file->bytes source) out)
                                  (file-or-directory-permissions temporary
                                                                 (file-or-directory-permissions source 'bits))))
  (void))

;; path -> void
(define (install library)
  (define version (herbie-version))
  (unless (member (car (regexp-match #px"^\\d+\\.\\d+|^" version)) supported-versions)
    (refuse "Herbie ~a is not supported; this library serves Herbie ~a"
            version
            (string-join supported-versions " and ")))
  (unless (file-exists? library)
    (refuse "~a is missing; build it with `cargo build --release --workspace`" library))
  (unless (ours? library)
    (refuse "~a is not eqsat's libegg_math" library))
  (define installed (installed-path))
  (unless (file-exists? installed)
    (refuse "~a is missing, so this Herbie is not fully installed" installed))
  (unless (ours? installed)
    (replace-file (original-path installed) installed))
  (replace-file installed library)
  (printf "Herbie ~a now runs on eqsat. Its own library is kept as ~a\n" version (original-path installed)))

;; -> void
(define (restore)
  (define installed (installed-path))
  (define original (original-path installed))
  (cond
    [(and (file-exists? installed) (not (ours? installed))) (printf "Herbie has its own library already.\n")]
    [(file-exists? original)
     (rename-file-or-directory original installed #t)
     (printf "Herbie has its own library back.\n")]
    [else (refuse "~a is missing; install Herbie again to get its library back" original)]))

(module+ main
  (require racket/match)

  (define usage "usage: racket install.rkt install [LIBRARY]\n       racket install.rkt restore")

  (define (fail error)
    (eprintf "~a\n" (exn-message error))
    (exit 2))

  (with-handlers ([exn:fail:user? fail]
                  [exn:fail:filesystem? fail])
    (match (current-command-line-arguments)
      [(vector "install") (install (simplify-path (build-path release-directory library-name)))]
      [(vector "install" (? path-string? library)) (install library)]
      [(vector "restore") (restore)]
      [(vector (or "-h" "--help")) (displayln usage)]
      [_ (refuse usage)])))
