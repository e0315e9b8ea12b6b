#lang racket/base
;; The calls of include/eqsat.h that the demo needs, declared with nothing but ffi/unsafe.
;;
;; A call returns 0 for success. Its outputs are pointers that follow its inputs, and the last is for an error.

(require ffi/unsafe ffi/unsafe/define "library.rkt")

(provide (struct-out exn:fail:engine)
         eqsat_rules_new eqsat_rules_add eqsat_rules_count eqsat_rules_free
         eqsat_options_new eqsat_options_set_iteration_limit eqsat_options_set_node_limit
         eqsat_options_set_scheduler eqsat_options_free EQSAT_SCHEDULER_SIMPLE
         eqsat_egraph_new eqsat_egraph_add_expr eqsat_egraph_run eqsat_egraph_extract_terms eqsat_egraph_free
         eqsat_report_stop eqsat_report_totals eqsat_report_free EQSAT_STOP_SATURATED EQSAT_STOP_ITERATION_LIMIT
         eqsat_terms_text eqsat_terms_cost eqsat_terms_free EQSAT_SYNTAX_SEXP)

(define-ffi-definer define-eqsat library)

(define EQSAT_SCHEDULER_SIMPLE 1)
(define EQSAT_STOP_SATURATED 0)
(define EQSAT_STOP_ITERATION_LIMIT 1)
(define EQSAT_SYNTAX_SEXP 0)

(define-cpointer-type _egraph)
(define-cpointer-type _options)
(define-cpointer-type _report)
(define-cpointer-type _rules)
(define-cpointer-type _terms)

;; Errors

(struct exn:fail:engine exn:fail ())

(define-eqsat eqsat_error_message (_fun _pointer -> _string/utf-8))
(define-eqsat eqsat_error_free (_fun _pointer -> _void))

(define (check status error)
  (unless (zero? status)
    (define message (eqsat_error_message error))
    (eqsat_error_free error)
    (raise (exn:fail:engine message (current-continuation-marks)))))

;; A failed call writes no output, so `result` is looked at only after the check.
(define-syntax-rule (_checked argument ... #:result result)
  (_fun argument ... (error : (_ptr o _pointer)) -> (status : _int32) -> (begin (check status error) result)))

;; Rules

(define-eqsat eqsat_rules_new (_checked (rules : (_ptr o _rules/null)) #:result rules))
(define-eqsat eqsat_rules_add
  (_checked _rules (name : _string/utf-8) (left : _string/utf-8) (right : _string/utf-8) (guard : _string/utf-8)
            #:result (void)))
(define-eqsat eqsat_rules_count (_checked _rules (count : (_ptr o _size)) #:result count))
(define-eqsat eqsat_rules_free (_fun _rules -> _void))

;; Options

(define-eqsat eqsat_options_new (_checked (options : (_ptr o _options/null)) #:result options))
(define-eqsat eqsat_options_set_iteration_limit (_checked _options _size #:result (void)))
(define-eqsat eqsat_options_set_node_limit (_checked _options _size #:result (void)))
(define-eqsat eqsat_options_set_scheduler (_checked _options _uint32 #:result (void)))
(define-eqsat eqsat_options_free (_fun _options -> _void))

;; Graphs

(define-eqsat eqsat_egraph_new (_checked _options (egraph : (_ptr o _egraph/null)) #:result egraph))
(define-eqsat eqsat_egraph_add_expr
  (_checked _egraph _bytes/nul-terminated (id : (_ptr o _uint32)) #:result id))
(define-eqsat eqsat_egraph_run
  (_checked _egraph _rules _options (report : (_ptr o _report/null)) #:result report))
(define-eqsat eqsat_egraph_extract_terms
  (_checked _egraph (roots : (_list i _uint32)) (_size = (length roots)) (cost : _pointer = #f)
            (terms : (_ptr o _terms/null))
            #:result terms))
(define-eqsat eqsat_egraph_free (_fun _egraph -> _int32))

;; Reports

(define-eqsat eqsat_report_stop
  (_checked _report (reason : (_ptr o _uint32)) (description : (_ptr o _pointer))
            #:result (values reason (cast description _pointer _string/utf-8))))
(define-eqsat eqsat_report_totals
  (_checked _report (iterations : (_ptr o _size)) (rules : _pointer = #f) (nodes : (_ptr o _size))
            (classes : _pointer = #f) (seconds : _pointer = #f)
            #:result (values iterations nodes)))
(define-eqsat eqsat_report_free (_fun _report -> _void))

;; Extracted terms

(define-eqsat eqsat_free (_fun _pointer -> _void))
(define-eqsat eqsat_terms_text
  (_checked _terms _size _uint32 (text : (_ptr o _pointer))
            #:result (begin0 (cast text _pointer _string/utf-8) (eqsat_free text))))
(define-eqsat eqsat_terms_cost (_checked _terms _size (cost : (_ptr o _double)) #:result cost))
(define-eqsat eqsat_terms_free (_fun _terms -> _void))
