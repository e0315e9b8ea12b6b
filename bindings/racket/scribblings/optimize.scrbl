#lang scribble/manual
@(require (for-label racket/base racket/contract/base eqsat))

@title{Optimizing Programs}

@defproc[(optimize [exprs (listof expr/c)] [#:emit target (or/c #f 'c 'python) #f]
                   [#:function function (or/c #f symbol? string?) #f]
                   [#:arguments arguments (listof (or/c symbol? string?)) '()]
                   [#:syntax syntax notation/c 'sexp] [#:progress progress (or/c #f (-> size/c any/c)) #f])
         optimized?]{
Makes the expressions cheap to compute together, with each shared part paid for once. With @racket[target], the
result's text defines @racket[function], by default @tt{evaluate}. It takes @racket[arguments], or else the variables
sorted by name. @racket[progress] gets the percentage of the work that is done, and ends it by returning @racket[#t].

Of the @secref["options"], it takes the limits, @racket[#:threads], @racket[#:assumptions], @racket[#:rounds],
@racket[#:keep-accuracy?], and weights as @racket[#:cost]. Unless @racket[#:keep-accuracy?] is given as @racket[#f], the
result brings in no overflow, NaN or gross cancellation in doubles, as far as samples show.}

@defstruct*[optimized ([text string?] [outputs (listof expr/c)] [cost-before real?] [cost real?]
                       [stop-reason symbol?])
            #:transparent]{
The program as text or code, and as datums that share their common parts. The reason is @racket['saturated] unless a
limit left the best program so far.}
