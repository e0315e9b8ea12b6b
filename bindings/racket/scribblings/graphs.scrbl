#lang scribble/manual
@(require (for-label racket/base racket/contract/base eqsat))

@title{Graphs and Rules}

@deftogether[(@defproc[(make-egraph [#:analysis analysis (or/c #f analysis?) #f] [#:proofs? proofs? boolean? #f]
                                    [#:fold? fold? boolean? #t] [#:assumptions assumptions list? '()]
                                    [#:analysis? analysis? boolean? #t] [#:theory theory (or/c #f rules/c) #f])
                       egraph?]
              @defproc[(egraph? [v any/c]) boolean?]
              @defproc[(egraph-copy [egraph egraph?]) egraph?]
              @defproc[(egraph-close! [egraph egraph?]) void?])]{
The collector knows a graph's size, and frees it when nothing refers to it; @racket[egraph-close!] does so at once.
A copy has the same classes and analysis. With @racket[#:analysis? #f] a graph keeps no constants or ranges, and is
faster. It has the declarations of the rules in @racket[theory], and reads text in their numbers.}

@defstruct*[eclass ([id size/c]) #:transparent]{
Names a class of one graph and its copies. After merges several name one class, so compare with @racket[egraph-equal?].}

@deftogether[(@defproc[(egraph-add! [egraph egraph?] [expr expr/c]) eclass?]
              @defproc[(egraph-add-all! [egraph egraph?] [exprs (listof expr/c)]) (listof eclass?)]
              @defproc[(egraph-add-pattern! [egraph egraph?] [pattern expr/c] [bindings (hash/c symbol? eclass?)])
                       eclass?])]{
Add expressions, in which an @racket[eclass] may stand for an argument.}

@deftogether[(@defproc[(egraph-union! [egraph egraph?] [a eclass?] [b eclass?]
                                      [#:reason reason (or/c #f symbol? string?) #f])
                       boolean?]
              @defproc[(egraph-assume! [egraph egraph?] [condition expr/c]) void?])]{
Assert, for good, that two classes are equal or that a condition holds. A union says whether they were apart.}

@deftogether[(@defproc[(egraph-subsume! [egraph egraph?] [node enode?]) boolean?]
              @defproc[(egraph-prune! [egraph egraph?] [class (or/c #f eclass?) #f]) void?])]{
Keep nodes from being listed, matched or extracted. The first does so for one node, and says whether the graph has it.
The second leaves a class with only its leaves, if it has any; by default, each class that has a constant.}

@section{Queries}

@deftogether[(@defproc[(egraph-node-count [egraph egraph?]) size/c]
              @defproc[(egraph-class-count [egraph egraph?]) size/c]
              @defproc[(egraph-classes [egraph egraph?]) (listof eclass?)]
              @defproc[(egraph-nodes [egraph egraph?] [class (or/c #f eclass?) #f]) (listof enode?)]
              @defstruct*[enode ([op expr/c] [children (listof eclass?)] [class (or/c #f eclass?)]) #:transparent])]{
The contents of a graph, or of one class. The node that an analysis is given has no class.}

@deftogether[(@defproc[(egraph-find [egraph egraph?] [class eclass?]) eclass?]
              @defproc[(egraph-equal? [egraph egraph?] [a eclass?] [b eclass?]) boolean?]
              @defproc[(egraph-lookup [egraph egraph?] [expr expr/c]) (or/c #f eclass?)])]{
A class's canonical name, whether two classes are one, and the class of an expression. Nothing is added.}

@deftogether[(@defproc[(egraph-constant [egraph egraph?] [class eclass?]) (or/c #f rational? 'TRUE 'FALSE)]
              @defproc[(egraph-range [egraph egraph?] [class eclass?]) value-range?]
              @defstruct*[value-range ([low real?] [high real?] [nonzero? boolean?] [defined? boolean?])
                          #:transparent])]{
What is known of a class's value.}

@deftogether[(@defproc[(egraph-fact [egraph egraph?] [class eclass?] [name (or/c symbol? string?)])
                       (or/c #f rational? symbol? literal? list?)]
              @defproc[(egraph-theory [egraph egraph?]) string?]
              @defproc[(rules-theory [rules rules?]) string?])]{
The value of a declared fact, if one is known; and the text of the declarations. A truth value is @racket['true] or
@racket['false], a name is a symbol, and a set or a list is the list of its members. Outside a set, the name
@litchar{true} is @racket[(literal 'true)].}

@deftogether[(@defproc[(egraph-search [egraph egraph?] [pattern expr/c] [#:limit limit size/c 0]) (listof ematch?)]
              @defstruct*[ematch ([class eclass?] [bindings (hash/c symbol? eclass?)]) #:transparent]
              @defproc[(ematch-ref [match ematch?] [variable symbol?]) eclass?])]{
The matches of a pattern. A limit of @racket[0] finds all. A match has the variables that stand for one class, but not
runs or operators.}

@section{Rules}

@deftogether[(@defproc[(rule [name (or/c symbol? string?)] [left expr/c]
                             [right (or/c expr/c (-> egraph? ematch? (or/c #f expr/c)))]
                             [#:guard guard (or/c #f expr/c) #f]
                             [#:condition condition (or/c #f (-> egraph? ematch? any/c)) #f])
                       rule?]
              @defproc[(rule? [v any/c]) boolean?])]{
Rewrites what matches @racket[left], where @racket[guard], such as @racket['(!= ?a 0)], and then @racket[condition]
hold. A condition may read its graph and extract. A procedure as @racket[right] may also add and merge; it returns a
pattern or class to merge with the match, or @racket[#f].

Patterns may have operator variables, and runs under the operators that earlier rules declare @litchar{variadic}. In
@racket[guard], a quoted symbol is a name, and @racket[(list)] and @racket[(set)] are empty.}

@deftogether[(@defthing[rules/c flat-contract?]
              @defproc[(rules [part rules/c] ...) rules?]
              @defproc[(builtin-rules [group symbol?] ...) rules?]
              @defproc[(file->rules [path path-string?]) rules?]
              @defproc[(rules? [v any/c]) boolean?]
              @defproc[(rules-count [rules rules?]) size/c])]{
Rules are the text of a rule file, a @racket[rule], compiled rules, or a list of these. Compile them once for
repeated use. Joining rules from a file with others reads the file again. A rule that can never work as it was likely
meant gets a warning on the @racket[current-error-port], once.}

@deftogether[(@defproc[(rules-check [rules rules/c]) (listof rule-check?)]
              @defstruct*[rule-check ([name string?] [finding symbol?] [detail string?]) #:transparent])]{
Evaluates both sides of each rule where its guard holds. The finding is @racket['wrong], @racket['warning] or
@racket['unchecked], or for a rule that held at the values tried, @racket['sampled] or @racket['exhausted].}

@section{Runs}

@defproc[(egraph-run! [egraph egraph?] [rules (or/c #f rules/c) #f]
                      [#:goals goals (listof (or/c eclass? (cons/c eclass? eclass?))) '()]
                      [#:until until (listof expr/c) '()] [#:cost cost (or/c #f cost/c) #f]
                      [#:hook hook (or/c #f (-> egraph? size/c any/c)) #f] [#:resume? resume? boolean? #f])
         report?]{
Applies rules until the graph is saturated, every goal's classes are equal, or a limit of the @secref["options"] is
reached. A goal that is one class is met once that equals a term of @racket[until]. A schedule's @litchar{restart}
minimizes @racket[cost], as the simplifier would.
@racket[hook] is called after each iteration with their number, may do anything but run or close the graph,
and stops the run by returning @racket[#t]. With @racket[resume?], the bans of the last run, which had the same rules,
still hold. Merging two different constants raises an @racket['unsound] error.}

@deftogether[(@defproc[(report? [v any/c]) boolean?]
              @defproc[(report-stop-reason [report report?]) symbol?]
              @defproc[(report-nodes [report report?]) size/c]
              @defproc[(report-classes [report report?]) size/c]
              @defproc[(report-seconds [report report?]) real?]
              @defproc[(report->string [report report?]) string?])]{
The reason is @racket['saturated], @racket['iter-limit], @racket['node-limit], @racket['time-limit],
@racket['memory-limit], @racket['goal] or @racket['hook].}

@defproc[(report-skipped-phases [report report?]) (listof string?)]{
The names of the phases that had not begun when the run stopped.}

@deftogether[(@defproc[(report-iterations [report report?]) (listof iteration-report?)]
              @defstruct*[iteration-report ([nodes size/c] [classes size/c] [matches size/c] [applications size/c]
                                            [search-seconds real?] [apply-seconds real?] [rebuild-seconds real?])
                          #:transparent]
              @defproc[(report-rules [report report?] [iteration (or/c #f size/c) #f]) (listof rule-report?)]
              @defstruct*[rule-report ([name string?] [matches size/c] [applications size/c] [bans size/c]
                                       [seconds real?])
                          #:transparent])]{
Each iteration, and each rule over the whole run or in one iteration. An application is a match that changed the graph.}

@section{Analyses}

@deftogether[(@defproc[(make-analysis [#:make make (-> egraph? enode? list? any/c)]
                                      [#:join join (-> any/c any/c any/c)]
                                      [#:modify modify (or/c #f (-> egraph? eclass? any/c any)) #f])
                       analysis?]
              @defproc[(analysis? [v any/c]) boolean?]
              @defproc[(egraph-data [egraph egraph?] [class eclass?]) any/c])]{
Keeps a value for each class. @racket[make] gives one from a node and its children's values. @racket[join] combines a
class's value with another, and has changed it unless the result is @racket[equal?] to the first; that must happen only
finitely often. @racket[modify] may add and merge what a value implies, and must change nothing the second time.}
