#lang scribble/manual
@(require (for-label racket/base racket/contract/base eqsat))

@title{Expressions and the Simplifier}

@defthing[expr/c flat-contract?]{
An expression is a string with its text, or a datum: a symbol, a real number, or a list of an operator's name and its
arguments. @litchar{let} and @litchar{let*} name parts, as in FPCore.
A float means the decimal that it prints as, and numbers come back exact. A datum may be of any depth, and
a part that is shared by @racket[eq?] crosses to the engine once. In a pattern, a symbol such as @racket['?x] is a
variable.}

@defstruct*[literal ([name symbol?]) #:transparent]{
A name that is uninterpreted even though the engine knows it, as @litchar{|PI|} is in text.}

@defthing[notation/c flat-contract?]{
How text is written: @racket['sexp], @racket['shared] (repeated parts once, under @litchar{let}) or @racket['infix].}

@deftogether[(@defproc[(string->expr [text string?] [#:syntax syntax notation/c 'sexp]) expr/c]
              @defproc[(expr->string [expr expr/c] [#:syntax syntax notation/c 'sexp]) string?])]{
Read and print expressions with the engine's own reader and printer.}

@section{Simplifying}

These procedures also take @secref["options"]. Without @racket[_rules] they use the built-in ones. Rules with
procedures run only on a graph and in @racket[prove].

@defproc[(simplify [expr expr/c] [rules (or/c #f rules/c) #f] [#:syntax syntax notation/c 'sexp]) expr/c]{
The smallest equal expression that was found: text for text, and a datum for a datum.}

@deftogether[(@defproc[(simplify-all [exprs (listof expr/c)] [rules (or/c #f rules/c) #f]
                                     [#:syntax syntax notation/c 'sexp]
                                     [#:progress progress (or/c #f (-> size/c any/c)) #f])
                       (listof expr/c)]
              @defproc[(simplify-each [exprs list?] [rules (or/c #f rules/c) #f]
                                      [#:syntax syntax notation/c 'sexp]
                                      [#:progress progress (or/c #f (-> size/c any/c)) #f])
                       (listof (or/c simplified? exn:fail:eqsat?))])]{
Simplify a list. The first raises the first error, and the second puts each error in its item's place.
@racket[progress] gets the number of finished items, and interrupts the rest by returning @racket[#t].}

@defstruct*[simplified ([expr expr/c] [cost real?] [stop-reason symbol?] [iterations size/c] [nodes size/c])
            #:transparent]{
A result, its cost as a tree, why its last run stopped, the iterations of all its runs, and its largest graph.}

@deftogether[(@defproc[(simplified-note [result simplified?]) (or/c #f string?)]
              @defproc[(simplified-proof [result simplified?]) (or/c #f proof?)])]{
Advice on the input, such as the engine's name for @racket[abs]; and the rewrites that lead from the input to the
result, where @racket[simplify-each] was given @racket[#:proofs? #t].}

@deftogether[(@defproc[(simplify-fpcore [text string?] [rules (or/c #f rules/c) #f]
                                        [#:progress progress (or/c #f (-> size/c any/c)) #f])
                       simplified-fpcore?]
              @defstruct*[simplified-fpcore ([text string?] [notes (listof string?)] [failures size/c])
                          #:transparent])]{
Simplifies each core under its @litchar{:pre}. A core that is unsupported or fails stays as it is, with a note.
@racket[progress] counts bytes.}

@section[#:tag "options"]{Options}

A limit of @racket[0] lifts it. The simplifier, @racket[egraph-run!] and @racket[prove] take these keywords:

@tabular[#:sep @hspace[2]
         (list (list @racket[#:iteration-limit] "30; the simplifier chooses its own")
               (list @racket[#:node-limit] "100,000; the simplifier chooses its own")
               (list @racket[#:time-limit] "60 seconds; none for the simplifier")
               (list @racket[#:memory-limit] "in bytes; none")
               (list @racket[#:threads] "1; 0 is one for each core")
               (list @racket[#:scheduler] @elem{@racket['backoff], or @racket['simple]})
               (list @racket[#:prune?] "on with the built-in rules: a class with a constant keeps only its leaves")
               (list @racket[#:backoff] @racket[(backoff 1000 5)])
               (list @racket[#:rule-backoff] @elem{a hash table from rules' names to their own @racket[backoff]}))]

The simplifier, @racket[make-egraph] and @racket[prove] take @racket[#:assumptions], a list of conditions,
@racket[#:fold?], which is on and does arithmetic on constants, and @racket[#:analysis?], which is on and keeps
constants and ranges. These are the simplifier's:

@tabular[#:sep @hspace[2]
         (list (list @racket[#:rounds] "the most new graphs to start; 6 with the built-in rules, or else 1")
               (list @racket[#:algebra?] @elem{whether to do algebra directly, also in @racket[prove]; on with the built-in rules})
               (list @racket[#:keep-accuracy?] "whether to refuse a form that is less accurate in floating point; off")
               (list @racket[#:cost] @elem{a @racket[cost/c], whose function gets @racket[#f] for graph and classes;
                                          the rules' @litchar{cost} lines, or else size})
               (list @racket[#:until] "a list of terms, at any of which the work ends; not for FPCore")
               (list @racket[#:decimals?] "whether text has exact decimals in place of fractions; not for FPCore")
               (list @racket[#:digits] "works out constants, and rounds to that many digits; not for FPCore"))]

With @racket[#:shared-graph? #t], @racket[simplify-all]
and @racket[simplify-each] use one graph: the expressions share work, but none is assumed to have a value.

@defstruct*[backoff ([match-limit size/c] [ban-length size/c]) #:transparent]{
Bans a rule for @racket[ban-length] iterations when it has more than @racket[match-limit] matches. Both double with
each ban.}

@defthing[size/c flat-contract?]{A fixnum that is not negative.}
