#lang racket/base
;; The table of cases that every front end answers alike.

(require racket/file racket/list racket/match racket/string rackunit "../main.rkt" "support.rkt")

(define (values-of name fields)
  (for/list ([field (in-list fields)] #:when (equal? (car field) name)) (cdr field)))

(define (value-of name fields)
  (cond [(assoc name fields) => cdr] [else #f]))

(define (rules-of fields)
  (define parts
    (filter-map (match-lambda [(cons "rules" text) text]
                              [(cons "groups" name) (builtin-rules (string->symbol name))]
                              [(cons "file" path) (file->rules (build-path checkout path))]
                              [_ #f])
                fields))
  (and (pair? parts) (rules parts)))

(define (cost-of fields)
  (define weights (append (for/list ([text (values-of "weight" fields)]) (map string->expr (string-split text "=")))
                          (for/list ([op (values-of "forbid" fields)]) (list (string->expr op) +inf.0))))
  (make-cost (string->symbol (or (value-of "cost" fields) "size")) #:weights (apply hash (append* weights))))

;; A hash from keywords to their values.
(define (options-of fields)
  (for/fold ([options (hash)]) ([field (in-list fields)])
    (define (with keyword value) (hash-set options keyword value))
    (match field
      [(cons (or "is" "has" "fails" "warns" "note" "to" "rules" "groups" "file") _) options]
      [(cons (or "cost" "weight" "forbid") _) (with '#:cost (cost-of fields))]
      [(cons "infix" _) (with '#:syntax 'infix)]
      [(cons "explain" _) (with '#:proofs? #t)]
      [(cons "no-fold" _) (with '#:fold? #f)]
      [(cons "assume" _) (with '#:assumptions (values-of "assume" fields))]
      [(cons "until" _) (with '#:until (values-of "until" fields))]
      [(cons "iter-limit" text) (with '#:iteration-limit (string->number text))]
      [(cons name (and text (or "on" "off"))) (with (string->keyword (format "~a?" name)) (equal? text "on"))]
      [(cons name text) (with (string->keyword name) (string->expr text))])))

(define (call-with procedure options . arguments)
  (define keywords (sort (hash-keys options) keyword<?))
  (keyword-apply procedure keywords (for/list ([keyword keywords]) (hash-ref options keyword)) arguments))

(define (run text rules options)
  (define (part keep?) (for/hash ([(keyword value) options] #:when (keep? keyword)) (values keyword value)))
  (define (of-graph? keyword) (memq keyword '(#:fold? #:assumptions #:analysis?)))
  (define egraph (call-with make-egraph (hash-set (part of-graph?) '#:theory rules)))
  (define root (egraph-add! egraph text))
  (define of-run (part (compose1 not of-graph?)))
  (define goals (if (hash-has-key? options '#:until) (list root) '()))
  (define report (call-with egraph-run! (hash-set of-run '#:goals goals) egraph rules))
  (format "~a: ~a" (report-stop-reason report) (egraph-extract egraph root (hash-ref options '#:cost #f))))

(define (answer-of command text fields)
  (define-values (rules options) (values (rules-of fields) (options-of fields)))
  (define (checked proof)
    (proof-check proof rules)
    (proof->string proof))
  (match command
    ["run" (run text rules options)]
    ["prove" (checked (call-with prove options text (value-of "to" fields) rules))]
    ["check" (string-append* (for/list ([one (rules-check text)])
                               (match-define (rule-check name finding detail) one)
                               (format "~a ~a: ~a; " name finding detail)))]
    ["simplify"
     (match-define (list details) (call-with simplify-each options (list text) rules))
     (cond
       [(exn? details) (raise details)]
       [(value-of "explain" fields) (checked (simplified-proof details))]
       [(value-of "note" fields) (simplified-note details)]
       [else (check-equal? (call-with simplify options text rules) (simplified-expr details))
             (simplified-expr details)])]))

(define cases (filter (λ (line) (regexp-match? #rx"^[^#]" line)) (file->lines (build-path checkout "tests/cases.txt"))))

(check >= (length cases) 40)

(for ([line (in-list cases)])
  (test-case line
    (match-define (cons (cons command text) fields)
      (for/list ([field (string-split line " | ")])
        (apply cons (cdr (regexp-match #rx"^([^ ]*) ?(.*)$" field)))))
    (define errors (open-output-string))
    (define-values (answer kind)
      (with-handlers ([exn:fail:eqsat? (λ (failure) (values (exn-message failure) (exn:fail:eqsat-kind failure)))])
        (parameterize ([current-error-port errors])
          (values (string-replace (answer-of command text fields) "\n" " ") #f))))
    (check-equal? (and kind (symbol->string kind)) (value-of "fails" fields) answer)
    (check-equal? answer (or (value-of "is" fields) answer))
    (check string-contains? answer (or (value-of "has" fields) ""))
    (check-equal? (for/list ([warning (string-split (get-output-string errors) "\n")])
                    (string-contains? warning (or (value-of "warns" fields) "")))
                  (if (value-of "warns" fields) '(#t) '()))))
