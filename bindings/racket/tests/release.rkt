#lang racket/base
;; Holds the package's exports against those of each release.

(require racket/file racket/match rackunit "../main.rkt" "support.rkt")

;; A contracted export is a macro, so its value is found by evaluating its name.
(define-namespace-anchor anchor)
(define (exported name)
  (eval name (namespace-anchor->namespace anchor)))

(define exported-names
  (let-values ([(variables macros) (module->exports (build-path checkout "bindings/racket/main.rkt"))])
    (for*/list ([phases (list variables macros)] [phase phases] #:when (eqv? (car phase) 0) [export (cdr phase)])
      (car export))))

(define released
  (for*/list ([record '("0.1.0" "0.1.0-second")]
              [entry (file->list (build-path checkout "tests/release" record "racket.rktd"))])
    entry))

(test-case "each released export takes the arguments and keywords that it took"
  (for ([entry released])
    (with-check-info (['export (car entry)])
      (check-not-false (memq (car entry) exported-names) "it is no longer exported")
      (match entry
        [(list _) (void)]
        [(list name arity-mask required accepted)
         (define procedure (exported name))
         (define-values (now-required now-accepted) (procedure-keywords procedure))
         (check-equal? (bitwise-and (procedure-arity-mask procedure) arity-mask) arity-mask "it has lost an arity")
         (check-equal? (remq* required now-required) '() "it requires more keywords")
         (check-equal? (remq* (or now-accepted accepted) accepted) '() "it has lost keywords")]))))
