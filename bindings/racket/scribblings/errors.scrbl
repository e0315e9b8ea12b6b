#lang scribble/manual
@(require (for-label racket/base racket/contract/base eqsat))

@title{Errors, Breaks and Threads}

@deftogether[(@defstruct*[(exn:fail:eqsat exn:fail) ([kind symbol?] [position (or/c #f text-position?)]) #:transparent]
              @defstruct*[text-position ([line size/c] [column size/c] [offset size/c]) #:transparent])]{
The kind is @racket['syntax], @racket['rule], @racket['invalid-argument], @racket['limit], @racket['not-found],
@racket['unsound], @racket['callback], @racket['io], @racket['out-of-memory], @racket['interrupted], @racket['busy],
@racket['library] or @racket['internal]. A graph stays usable after all but the last. Lines and columns count from 1,
and the offset counts bytes from 0.}

A break ends a run, the simplifier or exact extraction in the middle of an iteration, and other Racket threads go on
meanwhile. A graph serves one thread at a time, and another gets a @racket['busy] error. Killing a thread ends its run.

Conditions, right sides, analyses, costs and hooks run in the calling Racket thread, and not in atomic mode, so they
may print and block. An exception or a jump out of one stops the call and reaches the caller as itself.

@defproc[(eqsat-version) string?]{The release of the shared library that is loaded.}
