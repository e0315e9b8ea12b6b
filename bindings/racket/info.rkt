#lang info

(define collection "eqsat")
(define version "0.1")
(define pkg-desc "Equality saturation with exact-rational math")
(define license 'MIT)

(define deps '(("base" #:version "8.7")))
(define build-deps '("racket-doc" "rackunit-lib" "scribble-lib"))

(define scribblings '(("scribblings/eqsat.scrbl" ())))
(define compile-omit-paths '("benches" "tests"))
