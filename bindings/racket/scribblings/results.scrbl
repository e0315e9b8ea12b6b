#lang scribble/manual
@(require (for-label racket/base racket/contract/base eqsat))

@title{Extraction, Proofs and Files}

@deftogether[(@defthing[cost/c flat-contract?]
              @defproc[(make-cost [kind (or/c 'size 'depth) 'size] [#:weights weights hash? (hash)]
                                  [#:default-weight default-weight (>=/c 0) 1]
                                  [#:function function (or/c #f (-> egraph? enode? (listof real?) real?)) #f])
                       cost?]
              @defproc[(cost? [v any/c]) boolean?])]{
A cost is a kind, a table from operators to weights, a function of a node and its children's costs, or a combination
from @racket[make-cost]. @racket[+inf.0] forbids a node, and a cheaper child must never make its parent dearer.
With @racket[#f] for a cost, the @litchar{cost} lines of the graph's theory count, or else size.}

@deftogether[(@defproc[(egraph-extract [egraph egraph?] [class eclass?] [cost (or/c #f cost/c) #f]) expr/c]
              @defproc[(egraph-extract-terms [egraph egraph?] [classes (listof eclass?)] [cost (or/c #f cost/c) #f])
                       (listof extracted?)]
              @defstruct*[extracted ([expr expr/c] [cost real?]) #:transparent])]{
The cheapest datum of a class, or of several. Each call costs the whole graph, so ask for many at once.}

@deftogether[(@defproc[(egraph-extract-cheapest [egraph egraph?] [class eclass?] [count size/c]
                                                [cost (or/c #f cost/c) #f])
                       (listof extracted?)]
              @defproc[(egraph-extract-variants [egraph egraph?] [class eclass?] [cost (or/c #f cost/c) #f])
                       (listof extracted?)])]{
The @racket[count] cheapest terms of a class, and the cheapest with each of its nodes on top; cheapest first.}

@deftogether[(@defproc[(egraph-extract-dag [egraph egraph?] [classes (listof eclass?)] [cost (or/c #f cost/c) #f])
                       dag-result?]
              @defproc[(egraph-extract-ilp [egraph egraph?] [classes (listof eclass?)] [cost (or/c #f cost/c) #f]
                                           [#:time-limit seconds (>=/c 0) 10])
                       dag-result?]
              @defstruct*[dag-result ([exprs (listof expr/c)] [cost real?] [optimality symbol?]) #:transparent])]{
Terms that are cheap together, when a shared node is paid for once: by a heuristic, or by an integer program. The
optimality is @racket['proved], @racket['heuristic], @racket['too-large], @racket['solver-failed] or
@racket['time-limit].}

@section{Proofs}

@defproc[(prove [from expr/c] [to expr/c] [rules (or/c #f rules/c) #f] [#:syntax syntax notation/c 'sexp]) proof?]{
Runs rules until two expressions are equal, or raises a @racket['not-found] or @racket['unsound] error. It takes @secref["options"].}

@deftogether[(@defproc[(egraph-explain [egraph egraph?] [from expr/c] [to expr/c]) proof?]
              @defproc[(egraph-explain-conflict [egraph egraph?]) proof?])]{
In a graph made with @racket[#:proofs? #t]: why two expressions are equal, and how an unsound run joined two constants.}

@deftogether[(@defproc[(proof? [v any/c]) boolean?]
              @defproc[(proof-length [proof proof?]) exact-nonnegative-integer?]
              @defproc[(proof->string [proof proof?] [#:shared? shared? boolean? #f]) string?]
              @defproc[(proof-steps [proof proof?]) (listof proof-step?)]
              @defstruct*[proof-step ([kind (or/c 'rule 'fold 'assertion 'algebra 'reorder)]
                                      [name string?] [backward? boolean?]
                                      [path (listof size/c)] [before expr/c] [after expr/c])
                          #:transparent])]{
A proof's rewrites. A path says which argument to go down to, from 0. Too long a proof has only the shared form.}

@defproc[(proof-steps-needing-value [proof proof?]) (listof size/c)]{
The positions of the steps that hold only where the simplifier's input has a value.}

@defproc[(proof-check [proof proof?] [rules (or/c #f rules/c) #f]) (listof string?)]{
Replays a proof without its graph, and raises an error at a wrong step. It returns the names that it took on trust:
assertions, and rules with a guard or a procedure.}

@section{JSON and DOT}

@deftogether[(@defproc[(egraph->json [egraph egraph?] [roots (listof eclass?) '()] [cost (or/c #f cost/c) #f])
                       string?]
              @defproc[(egraph-save [egraph egraph?] [path path-string?] [roots (listof eclass?) '()]
                                    [cost (or/c #f cost/c) #f])
                       void?]
              @defproc[(egraph-add-json! [egraph egraph?] [json string?]) (values (listof eclass?) cost?)]
              @defproc[(egraph-load! [egraph egraph?] [path path-string?]) (values (listof eclass?) cost?)])]{
Write and read egraph-serialize JSON. Reading gives the file's roots and its node costs.}

@defproc[(egraph->dot [egraph egraph?] [roots (listof eclass?) '()] [cost (or/c #f cost/c) #f]
                      [#:max-nodes max-nodes size/c 150])
         string?]{
The graph for Graphviz, cut down to the part near the roots if it is large.}
