#lang racket/base
;; The declarations of include/eqsat.h, as data. tests/declarations.rkt holds them against the header.
;;
;; A parameter is a handle's type, a scalar (u32 size double bool), text, an array (texts u32s), a callback's type,
;; `user`, `pointer`, (out TYPE), or (skip TYPE) for an output that is not wanted. A function whose result is
;; `checked` returns a status and has an error as its last output.

(require (for-syntax racket/base))

(provide (struct-out c-function) all-functions callback-parameters enumerations no-id constant->name name->constant)

;; `direct` and `blocking` cache the two kinds of callout, since each takes a while to compile.
(struct c-function (name parameters result [direct #:auto #:mutable] [blocking #:auto #:mutable]))

(define-syntax (define-functions stx)
  (syntax-case stx ()
    [(_ all [name (parameter ...) . details] ...)
     (with-syntax ([(id ...) (for/list ([name (syntax->list #'(name ...))])
                               (datum->syntax name (string->symbol (format "c:~a" (syntax-e name)))))])
       #'(begin
           (provide id ...)
           (define id (declare 'name '(parameter ...) . details)) ...
           (define all (list id ...))))]))

(define (declare name parameters [result 'checked] [c-name name])
  (c-function (string-append "eqsat_" (symbol->string c-name)) parameters result))

(define-functions all-functions
  [free (pointer) 'void]

  [error_message (error) 'text]
  [error_position (error (out size) (out size) (out size)) 'bool]
  [error_free (error) 'void]

  [cost_new (u32 (out cost))]
  [cost_set_weight (cost text double)]
  [cost_set_function (cost cost_fn user destroy_fn)]
  [cost_free (cost) 'void]

  [egraph_new (options (out egraph))]
  [egraph_copy (egraph (out egraph))]
  [egraph_free (egraph) 'status]
  [egraph_add_expr (egraph text (out u32))]
  [egraph_add_terms (egraph terms u32s)]
  [egraph_add_node (egraph u32 text u32s size (out u32))]
  [egraph_add_pattern (egraph text texts u32s size (out u32))]
  [egraph_union (egraph u32 u32 text (out bool))]
  [egraph_assume (egraph text)]
  [egraph_run (egraph rules options (out report))]
  [egraph_resume (egraph rules options (out report))]

  [egraph_size (egraph (out size) (out size) (skip size))]
  [egraph_bytes (egraph (skip size) (skip size) (out size)) 'checked 'egraph_size]
  [egraph_find (egraph u32 (out u32))]
  [egraph_equal (egraph u32 u32 (out bool))]
  [egraph_lookup_terms (egraph terms u32s)]
  [egraph_theory (egraph (out owned-text))]
  [egraph_fact (egraph u32 text (out owned-text))]
  [egraph_prune (egraph u32)]
  [egraph_subsume (egraph u32 text u32s size (out bool))]
  [egraph_constant (egraph u32 (out owned-text))]
  [egraph_range (egraph u32 (out double) (out double) (out bool) (out bool))]
  [egraph_data (egraph u32 (out u64))]
  [egraph_nodes (egraph u32 (out nodes))]
  [nodes_arrays (nodes (out size) (out u32s) (out texts) (out size) (out u32s) (out u32s) (out u32s) (out u32s))]
  [nodes_free (nodes) 'void]
  [egraph_search (egraph text size (out matches))]
  [matches_arrays (matches (out size) (out texts) (out size) (out u32s) (out u32s))]
  [matches_free (matches) 'void]

  [egraph_extract_terms (egraph u32s size cost (out terms))]
  [egraph_extract_cheapest (egraph u32 size cost (out terms))]
  [egraph_extract_variants (egraph u32 cost (out terms))]
  [egraph_extract_dag (egraph u32s size cost (out terms) (out double))]
  [egraph_extract_ilp (egraph u32s size cost options (out terms) (out double) (out u32))]

  [egraph_to_dot (egraph u32s size cost size (out owned-text))]
  [egraph_to_json (egraph u32s size cost (out owned-text))]
  [egraph_save (egraph u32s size cost text)]
  [egraph_add_json (egraph text (out u32s) (out size) (out cost))]
  [egraph_load (egraph text (out u32s) (out size) (out cost))]

  [interrupt_new ((out interrupt))]
  [interrupt_set (interrupt bool)]
  [interrupt_free (interrupt) 'void]

  [options_new ((out options))]
  [options_set (options text text)]
  [options_set_cost (options cost)]
  [options_set_iteration_limit (options size)]
  [options_set_node_limit (options size)]
  [options_set_time_limit (options double)]
  [options_set_memory_limit (options size)]
  [options_set_threads (options size)]
  [options_set_scheduler (options u32)]
  [options_set_backoff (options text size size)]
  [options_set_fold (options bool)]
  [options_set_proofs (options bool)]
  [options_set_shared_graph (options bool)]
  [options_set_assumptions (options texts size)]
  [options_set_goals (options u32s size)]
  [options_set_interrupt (options interrupt)]
  [options_set_hook (options hook_fn user destroy_fn)]
  [options_set_progress (options progress_fn user destroy_fn)]
  [options_set_analysis (options make_fn join_fn modify_fn release_fn user destroy_fn)]
  [options_free (options) 'void]

  [egraph_explain_terms (egraph terms size size (out proof))]
  [egraph_explain_conflict (egraph (out proof))]
  [terms_proof (terms size (out proof))]
  [proof_length (proof (out u64))]
  [proof_text (proof bool (out owned-text))]
  [proof_terms (proof (out terms))]
  [proof_step (proof size (out u32) (out text) (out bool) (out sizes) (out size))]
  [proof_step_needs_value (proof size (out bool))]
  [proof_check (proof rules (out owned-text))]
  [proof_free (proof) 'void]

  [stop_reason_name (u32) 'text]
  [prove (egraph terms rules options (out proof) (skip report))]

  [report_stop (report (out u32) (out text))]
  [report_totals (report (out size) (out size) (out size) (out size) (out double))]
  [report_iteration (report size (out size) (out size) (out size) (out size) (out double) (out double) (out double))]
  [report_rule (report size size size (out text) (out size) (out size) (out size) (out double))]
  [report_skipped_phases (report (out texts) (out size))]
  [report_text (report (out owned-text))]
  [report_free (report) 'void]

  [rules_new ((out rules))]
  [rules_add (rules text text text text)]
  [rules_add_batched (rules text text text text batch_condition_fn applier_fn user destroy_fn)]
  [rules_add_text (rules text)]
  [rules_add_file (rules text)]
  [rules_add_builtin (rules text)]
  [rules_theory (rules (out owned-text))]
  [rules_warnings (rules (out owned-text))]
  [rules_check (rules options (out owned-text) (out size))]
  [rules_count (rules (out size))]
  [rules_free (rules) 'void]

  [simplify_terms (terms rules options (out terms))]
  [optimize (terms options (out terms) (out owned-text) (out double) (out double) (out u32))]
  [simplify_fpcore (text rules options (out owned-text) (out owned-text) (out size))]

  [terms_parse (texts size u32 (out terms))]
  [terms_from_arrays (size u32s texts size u32s u32s u32s size u32s (out terms))]
  [terms_count (terms (out size))]
  [terms_arrays (terms (out size) (out u32s) (out texts) (out size) (out u32s) (out u32s) (out u32s) (out u32s))]
  [terms_text (terms size u32 (out owned-text))]
  [terms_cost (terms size (out double))]
  [terms_note (terms size (out owned-text))]
  [terms_outcome (terms size (out u32) (out size) (out size))]
  [terms_free (terms) 'void])

;; Each returns a status, but for release_fn.
(define callback-parameters
  '((applier_fn user egraph u32 texts u32s size (out u32))
    (batch_condition_fn user egraph texts size u32s size (out bool))
    (cost_fn user egraph u32 u32 text u32s doubles size (out double))
    (hook_fn user egraph size (out bool))
    (join_fn user u64 u64 (out u64) (out bool))
    (make_fn user egraph u32 text u32s u64s size (out u64))
    (modify_fn user egraph u32 u64)
    (progress_fn user size (out bool))
    (release_fn user u64)))

(define no-id #xFFFFFFFF)

;; The names of each enumeration's constants, from 0.
(define enumerations
  #hasheq((cost . #(size depth))
          (error . #(#f syntax rule invalid-argument limit not-found unsound callback io out-of-memory interrupted
                        busy internal))
          (op . #(auto number name symbol))
          (optimality . #(proved heuristic too-large solver-failed time-limit interrupted))
          (scheduler . #(backoff simple))
          (step . #(rule fold assertion algebra reorder))
          (syntax . #(sexp shared infix))))

;; A later library may have constants that this package has not heard of.
(define (constant->name enumeration constant)
  (define names (hash-ref enumerations enumeration))
  (if (< constant (vector-length names)) (vector-ref names constant) 'unknown))

(define (name->constant enumeration name)
  (for/first ([known (in-vector (hash-ref enumerations enumeration))] [constant (in-naturals)] #:when (eq? known name))
    constant))
