#lang racket/base
;; The demo's rules: a name, a left side and a right side. Each holds for all real numbers, since a graph never
;; undoes a merge: (/ ?a ?a) => 1 is missing because it is false at 0.

(provide rule-strings)

(define rule-strings
  '(("swap-sum"           "(+ ?a ?b)"               "(+ ?b ?a)")
    ("swap-product"       "(* ?a ?b)"               "(* ?b ?a)")
    ("regroup-sum"        "(+ (+ ?a ?b) ?c)"        "(+ ?a (+ ?b ?c))")
    ("regroup-product"    "(* (* ?a ?b) ?c)"        "(* ?a (* ?b ?c))")
    ("regroup-difference" "(- (+ ?a ?b) ?c)"        "(+ ?a (- ?b ?c))")
    ("factor-sum"         "(+ (* ?a ?b) (* ?a ?c))" "(* ?a (+ ?b ?c))")
    ("factor-difference"  "(- (* ?a ?b) (* ?a ?c))" "(* ?a (- ?b ?c))")
    ("plus-zero"          "(+ ?a 0)"                "?a")
    ("minus-zero"         "(- ?a 0)"                "?a")
    ("minus-itself"       "(- ?a ?a)"               "0")
    ("times-zero"         "(* ?a 0)"                "0")
    ("times-one"          "(* ?a 1)"                "?a")
    ("over-one"           "(/ ?a 1)"                "?a")
    ("times-minus-one"    "(* -1 ?a)"               "(neg ?a)")
    ("plus-negation"      "(+ ?a (neg ?b))"         "(- ?a ?b)")
    ("negate-twice"       "(neg (neg ?a))"          "?a")
    ("negate-difference"  "(neg (- ?a ?b))"         "(- ?b ?a)")
    ("join-exponentials"  "(* (exp ?a) (exp ?b))"   "(exp (+ ?a ?b))")
    ("log-undoes-exp"     "(log (exp ?a))"          "?a")
    ("root-of-square"     "(sqrt (* ?a ?a))"        "(fabs ?a)")
    ("cosine-is-even"     "(cos (neg ?a))"          "(cos ?a)")))
