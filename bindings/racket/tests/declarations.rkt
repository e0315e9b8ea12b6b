#lang racket/base
;; Holds the package's declarations against the header and the library's exported symbols.

(require racket/file racket/list racket/port racket/string racket/system rackunit
         "../private/abi.rkt" "../private/library.rkt" "support.rkt")

(define header (regexp-replace* #px"/\\*.*?\\*/|//[^\n]*" (file->string (build-path checkout "include/eqsat.h")) ""))

(define aliases (regexp-match* #px"typedef (u?int\\d+_t) (\\w+);" header #:match-select cdr))

;; A type without const, struct or spaces, and with integer aliases resolved.
(define (normal text)
  (for/fold ([text (regexp-replace* #px"\\b(const|struct)\\b|\\s" text "")]) ([alias (in-list aliases)])
    (regexp-replace (pregexp (format "^~a\\b" (cadr alias))) text (car alias))))

(define (signatures pattern)
  (for/hash ([parts (regexp-match* pattern header #:match-select cdr)])
    (define parameters (for/list ([parameter (string-split (third parts) ",")])
                         (normal (regexp-replace #px"\\w+$" parameter ""))))
    (values (second parts) (cons (normal (first parts)) parameters))))

(define functions (signatures #px"\n(?!typedef)(\\w[\\w ]*[ *])(eqsat_\\w+)\\(([^)]*)\\);"))
(define callbacks (signatures #px"typedef (\\w+) \\(\\*(\\w+)\\)\\(([^)]*)\\);"))

(define (c-type type)
  (case type
    [(checked status) "int32_t"]
    [(u32) "uint32_t"]
    [(u64) "uint64_t"]
    [(size) "size_t"]
    [(bool double void) (symbol->string type)]
    [(text owned-text) "char*"]
    [(user pointer) "void*"]
    [(texts u32s u64s sizes doubles) (format "~a*" (c-type (string->symbol (string-trim (format "~a" type) "s" #:left? #f))))]
    [else (cond
            [(pair? type) (format "~a*" (c-type (cadr type)))]
            [(regexp-match? #rx"_fn$" (symbol->string type)) (format "eqsat_~a" type)]
            [else (format "eqsat_~a*" type)])]))

(test-case "each function and callback has the header's types"
  (for ([function (in-list all-functions)])
    (define result (c-function-result function))
    (check-equal? (map c-type `(,result ,@(c-function-parameters function) ,@(if (eq? result 'checked) '((out error)) '())))
                  (hash-ref functions (c-function-name function))
                  (c-function-name function)))
  (for ([callback (in-list callback-parameters)])
    (check-equal? (map c-type (cons (if (eq? (car callback) 'release_fn) 'void 'status) (cdr callback)))
                  (hash-ref callbacks (c-type (car callback))))))

;; library.rkt declares the first two. The next two are needless where exceptions and breaks stay in Racket, and the
;; copies where nothing is changed. The others are shortcuts for what the package does through lists of terms.
(define not-in-table
  '("eqsat_abi_version" "eqsat_version"
    "eqsat_callback_fail" "eqsat_interrupt_new_polled"
    "eqsat_cost_copy" "eqsat_options_copy" "eqsat_rules_copy"
    "eqsat_error_kind" "eqsat_egraph_explain" "eqsat_egraph_extract" "eqsat_egraph_lookup_expr" "eqsat_simplify"
    "eqsat_rules_add_custom"))

(test-case "the package, the header and the library have the same functions"
  (define in-header (sort (hash-keys functions) string<?))
  (define symbols (with-output-to-string
                    (λ () (system* (find-executable-path "nm") (if (eq? (system-type 'os) 'macosx) "-gU" "-D") library-path))))
  (check-equal? (sort (regexp-match* #px" T _?(\\w+)" symbols #:match-select cadr) string<?) in-header)
  (check-equal? (sort (remove-duplicates (append not-in-table (map c-function-name all-functions))) string<?) in-header))

(test-case "constants and versions"
  (define (constants prefix)
    (for/list ([parts (regexp-match* (pregexp (format "#define EQSAT_~a(\\w*) (\\d+)" prefix)) header #:match-select cdr)])
      (cons (string->symbol (string-replace (string-downcase (car parts)) "_" "-")) (string->number (cadr parts)))))
  (for ([(enumeration names) (in-hash enumerations)])
    (check-equal? (sort (constants (string-upcase (format "~a_" enumeration))) < #:key cdr)
                  (for/list ([name names] [constant (in-naturals)] #:when name) (cons name constant))))
  (check-equal? (map cdar (list (constants "NO_ID") (constants "ABI_VERSION"))) (list no-id abi-version))
  (check-equal? package-version (eqsat-version)))
