#lang racket/base
;; Rules: as text, from files, built in, or with Racket procedures.

(require racket/contract/base racket/string "abi.rkt" "call.rkt" "handle.rkt" "memory.rkt" "pattern.rkt")

(provide rule? make-rule rule-name rule-right rule-condition rules? rules/c (struct-out rule-check) rules-check
         rules builtin-rules file->rules rules-count rules-theory as-rules rules-handle rules-ref path->text)

(struct rule (name left right guard condition))

(define (make-rule name left right #:guard [guard #f] #:condition [condition #f])
  (define (text pattern) (pattern->text 'rule pattern))
  (rule (format "~a" name) (text left) (if (procedure? right) right (text right))
        (and guard (guard->text 'rule guard)) condition))

;; Rules that the library reads by itself: `function` adds them from `text`.
(struct source (function text))

;; `parts` is a vector of rules and sources. A rule's callbacks are given its place there.
(struct compiled (handle parts) #:reflection-name 'rules)

(define rules? compiled?)

(define (rules-handle rules)
  (and rules (compiled-handle rules)))

(define (rules-ref rules index)
  (vector-ref (compiled-parts rules) index))

(define (rules-like? value)
  (or (rules? value) (rule? value) (string? value) (and (list? value) (andmap rules-like? value))))

(define rules/c (flat-named-contract 'rules/c rules-like?))

(define (parts-of value)
  (cond
    [(rules? value) (vector->list (compiled-parts value))]
    [(list? value) (apply append (map parts-of value))]
    [(string? value) (list (source c:rules_add_text (string->immutable-string value)))]
    [else (list value)]))

(define (add-rule! who handle rule index)
  (define dynamic? (procedure? (rule-right rule)))
  (if (or dynamic? (rule-condition rule))
      (call who c:rules_add_batched handle (rule-name rule) (rule-left rule) (and (not dynamic?) (rule-right rule))
            (rule-guard rule) (rule-condition rule) dynamic? index #f)
      (call who c:rules_add handle (rule-name rule) (rule-left rule) (rule-right rule) (rule-guard rule))))

(define estimated-rule-bytes 2048)

;; Joining rules, or passing their text to each call, compiles them again. That must not repeat their warnings.
(define printed-warnings (hash))

(define (warn! line)
  (unless (hash-ref printed-warnings line #f)
    (set! printed-warnings (hash-set printed-warnings line #t))
    (eprintf "eqsat: warning: ~a\n" line)))

(define (compile-rules who parts)
  (define handle (call who c:rules_new))
  (for ([part (in-list parts)] [index (in-naturals)])
    (if (rule? part)
        (add-rule! who handle part index)
        (call who (source-function part) handle (source-text part))))
  (account! handle (* estimated-rule-bytes (add1 (call who c:rules_count handle))))
  (for-each warn! (text->lines (call who c:rules_warnings handle)))
  (compiled handle (list->vector parts)))

(define (as-rules who value)
  (if (or (not value) (rules? value)) value (compile-rules who (parts-of value))))

(define (rules . parts)
  (compile-rules 'rules (parts-of parts)))

(define (builtin-rules [group 'default] . groups)
  (define names (for/fold ([names (symbol->string group)]) ([group (in-list groups)]) (format "~a,~a" names group)))
  (compile-rules 'builtin-rules (list (source c:rules_add_builtin names))))

;; The library knows nothing of the `current-directory` parameter.
(define (path->text path)
  (path->string (path->complete-path path)))

(define (file->rules path)
  (compile-rules 'file->rules (list (source c:rules_add_file (path->text path)))))

(define (rules-theory rules)
  (call 'rules-theory c:rules_theory (compiled-handle rules)))

(struct rule-check (name finding detail) #:transparent)

(define (rules-check rules)
  (define who 'rules-check)
  (using ([options (call who c:options_new)])
    (define-values (lines _wrong)
      (call/worker who c:rules_check (list (rules-handle (as-rules who rules)) options) #:options options))
    (for/list ([line (in-list (text->lines lines))])
      (define fields (string-split line "\t" #:trim? #f))
      (rule-check (cadr fields) (string->symbol (car fields)) (caddr fields)))))

(define (rules-count rules)
  (call 'rules-count c:rules_count (compiled-handle rules)))
