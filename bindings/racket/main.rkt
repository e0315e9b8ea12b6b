#lang racket/base
;; The package's interface. scribblings/ documents it.

(require racket/contract/base
         "private/analysis.rkt" "private/atoms.rkt" "private/build.rkt" "private/cost.rkt" "private/egraph.rkt"
         "private/errors.rkt" "private/export.rkt" "private/extract.rkt" "private/library.rkt" "private/options.rkt"
         "private/proof.rkt" "private/query.rkt" "private/report.rkt" "private/rules.rkt" "private/run.rkt"
         "private/optimize.rkt" "private/simplify.rkt" "private/terms.rkt")

;; Only the top is checked here: the rest is checked while it is converted, which visits a shared part once.
(define expr/c (flat-named-contract 'expr/c (or/c string? symbol? real? pair? literal? eclass?)))

(define notation/c (flat-named-contract 'notation/c (or/c 'sexp 'shared 'infix)))
(define name/c (or/c symbol? string?))
(define classes/c (listof eclass?))
(define optional-cost/c (or/c #f cost/c))

(define (optional-procedure/c arity)
  (or/c #f (procedure-arity-includes/c arity)))

(provide
 expr/c notation/c rules/c cost/c size/c eqsat-version
 (struct-out exn:fail:eqsat) (struct-out text-position)
 (struct-out eclass) (struct-out literal) (struct-out enode) (struct-out ematch) (struct-out value-range)
 (struct-out simplified) (struct-out simplified-fpcore) (struct-out extracted) (struct-out dag-result)
 (struct-out iteration-report) (struct-out rule-report) (struct-out rule-check) (struct-out proof-step)
 (struct-out optimized)
 analysis? cost? egraph? proof? report? rule? rules?

 (contract-out
  [struct backoff ([match-limit size/c] [ban-length size/c])]

  [string->expr (->* (string?) (#:syntax notation/c) any)]
  [expr->string (->* (expr/c) (#:syntax notation/c) any)]

  [simplify (->/options (expr/c) ((or/c #f rules/c) #:syntax notation/c)
                        (time run graph algebra simplifier cost until numbers) any)]
  [simplify-all (->/options ((listof expr/c))
                            ((or/c #f rules/c) #:syntax notation/c #:progress (optional-procedure/c 1))
                            (time run graph algebra simplifier cost until numbers batch) any)]
  [simplify-each (->/options (list?) ((or/c #f rules/c) #:syntax notation/c #:progress (optional-procedure/c 1))
                             (time run graph algebra simplifier cost until numbers batch proofs) any)]
  [simplified-note (-> simplified? any)]
  [simplified-proof (-> simplified? any)]
  [simplify-fpcore (->/options (string?) ((or/c #f rules/c) #:progress (optional-procedure/c 1))
                               (time run graph algebra simplifier cost) any)]
  [optimize (->/options ((listof expr/c))
                        (#:emit (or/c #f 'c 'python) #:function (or/c #f name/c) #:arguments (listof name/c)
                         #:syntax notation/c #:progress (optional-procedure/c 1))
                        (time optimizer cost) any)]

  [rename make-rule rule (->* (name/c expr/c (or/c expr/c (procedure-arity-includes/c 2)))
                              (#:guard (or/c #f expr/c) #:condition (optional-procedure/c 2))
                              any)]
  [rules (-> rules/c ... any)]
  [builtin-rules (-> symbol? ... any)]
  [file->rules (-> path-string? any)]
  [rules-count (-> rules? any)]
  [rules-check (-> rules/c any)]
  [rules-theory (-> rules? any)]
  [ematch-ref (-> ematch? symbol? any)]

  [make-analysis (->* (#:make (procedure-arity-includes/c 3) #:join (procedure-arity-includes/c 2))
                      (#:modify (optional-procedure/c 3))
                      any)]
  [make-egraph (->/options () (#:analysis (or/c #f analysis?)) (graph proofs theory) any)]
  [egraph-copy (-> egraph? any)]
  [egraph-close! (-> egraph? any)]
  [egraph-add! (-> egraph? expr/c any)]
  [egraph-add-all! (-> egraph? (listof expr/c) any)]
  [egraph-add-pattern! (-> egraph? expr/c (hash/c symbol? eclass? #:flat? #t) any)]
  [egraph-union! (->* (egraph? eclass? eclass?) (#:reason (or/c #f name/c)) any)]
  [egraph-assume! (-> egraph? expr/c any)]
  [egraph-subsume! (-> egraph? (struct/c enode expr/c classes/c any/c) any)]
  [egraph-prune! (->* (egraph?) ((or/c #f eclass?)) any)]

  [egraph-run! (->/options (egraph?)
                           ((or/c #f rules/c) #:goals (listof (or/c eclass? (cons/c eclass? eclass?)))
                                              #:hook (optional-procedure/c 2) #:resume? boolean?)
                           (time run until cost) any)]
  [report-stop-reason (-> report? any)]
  [report-nodes (-> report? any)]
  [report-classes (-> report? any)]
  [report-seconds (-> report? any)]
  [report-iterations (-> report? any)]
  [report-rules (->* (report?) ((or/c #f size/c)) any)]
  [report-skipped-phases (-> report? any)]
  [report->string (-> report? any)]

  [egraph-node-count (-> egraph? any)]
  [egraph-class-count (-> egraph? any)]
  [egraph-find (-> egraph? eclass? any)]
  [egraph-equal? (-> egraph? eclass? eclass? any)]
  [egraph-lookup (-> egraph? expr/c any)]
  [egraph-constant (-> egraph? eclass? any)]
  [egraph-range (-> egraph? eclass? any)]
  [egraph-theory (-> egraph? any)]
  [egraph-fact (-> egraph? eclass? name/c any)]
  [egraph-data (-> egraph? eclass? any)]
  [egraph-nodes (->* (egraph?) ((or/c #f eclass?)) any)]
  [egraph-classes (-> egraph? any)]
  [egraph-search (->* (egraph? expr/c) (#:limit size/c) any)]

  [make-cost (->* ()
                  ((or/c 'size 'depth) #:weights weights/c #:default-weight (>=/c 0)
                                       #:function (optional-procedure/c 3))
                  any)]
  [egraph-extract (->* (egraph? eclass?) (optional-cost/c) any)]
  [egraph-extract-terms (->* (egraph? classes/c) (optional-cost/c) any)]
  [egraph-extract-cheapest (->* (egraph? eclass? size/c) (optional-cost/c) any)]
  [egraph-extract-variants (->* (egraph? eclass?) (optional-cost/c) any)]
  [egraph-extract-dag (->* (egraph? classes/c) (optional-cost/c) any)]
  [egraph-extract-ilp (->/options (egraph? classes/c) (optional-cost/c) (time) any)]

  [prove (->/options (expr/c expr/c) ((or/c #f rules/c) #:syntax notation/c) (time run graph algebra) any)]
  [egraph-explain (-> egraph? expr/c expr/c any)]
  [egraph-explain-conflict (-> egraph? any)]
  [proof-length (-> proof? any)]
  [proof-steps (-> proof? any)]
  [proof-steps-needing-value (-> proof? any)]
  [proof->string (->* (proof?) (#:shared? boolean?) any)]
  [proof-check (->* (proof?) ((or/c #f rules/c)) any)]

  [egraph->dot (->* (egraph?) (classes/c optional-cost/c #:max-nodes size/c) any)]
  [egraph->json (->* (egraph?) (classes/c optional-cost/c) any)]
  [egraph-save (->* (egraph? path-string?) (classes/c optional-cost/c) any)]
  [egraph-add-json! (-> egraph? string? any)]
  [egraph-load! (-> egraph? path-string? any)]))
