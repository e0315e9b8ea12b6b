#lang racket/base
;; Runs every test in one process: raco test bindings/racket/tests/main.rkt

(require "memory.rkt" "declarations.rkt" "expressions.rkt" "graphs.rkt" "callbacks.rkt" "threads.rkt" "places.rkt"
         "options.rkt" "languages.rkt" "cases.rkt" "loading.rkt" "demo.rkt" "manual.rkt" "release.rkt")
