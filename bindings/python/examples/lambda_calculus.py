"""A partial evaluator for the lambda calculus, with an analysis, conditions and computed right sides.

It follows section 5 of "egg: Fast and Extensible Equality Saturation" (Willsey et al., POPL 2021).
`(let v e body)` is the pending substitution of `e` for `(var v)` in `body`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from eqsat import Analysis, EGraph, ExprLike, Id, Match, Node, Rule, Rules


class Facts(NamedTuple):
    #: The variables that its value may depend on.
    free: frozenset[str] = frozenset()
    #: A whole number, "true" or "false".
    constant: int | str | None = None
    #: Set if the class is a variable's name.
    name: str | None = None


def evaluate(op: object, arguments: Sequence[int | str | None]) -> int | str | None:
    match op, arguments:
        case (int() | "true" | "false") as constant, []:
            return constant
        case "+", [int(a), int(b)]:
            return a + b
        case "=", [a, b] if a is not None and b is not None:
            return "true" if a == b else "false"
    return None


class FreeVariables(Analysis[Facts]):
    def make(self, egraph: EGraph, node: Node, child_data: Sequence[Facts]) -> Facts:
        constant = evaluate(node.op, [child.constant for child in child_data])
        match node.op, child_data:
            case str(name), [] if constant is None:
                return Facts(name=name)
            case "var", [Facts(name=str(name))]:
                return Facts(frozenset([name]))
            case "lam" | "fix", [bound, body]:
                return Facts(body.free - {bound.name})
            case "let", [bound, value, body]:
                return Facts(body.free - {bound.name} | value.free)
        return Facts(frozenset().union(*(child.free for child in child_data)), constant)

    def join(self, current: Facts, other: Facts) -> Facts:
        # A value does not depend on a variable that one of its forms does without.
        constant = other.constant if current.constant is None else current.constant
        return Facts(current.free & other.free, constant, current.name)

    def modify(self, egraph: EGraph, id: Id, data: Facts) -> None:
        if data.constant is not None:
            egraph.union(id, egraph.add_node(data.constant))


def names_differ(egraph: EGraph, match: Match) -> bool:
    return not egraph.equal(match["?v"], match["?w"])


def body_is_constant(egraph: EGraph, match: Match) -> bool:
    return egraph.data(match["?body"]).constant is not None


def substitute_under_lambda(egraph: EGraph, match: Match) -> ExprLike:
    """Renames the parameter first if it would capture a variable of the substituted term."""
    if egraph.data(match["?w"]).name not in egraph.data(match["?e"]).free:
        return "(lam ?w (let ?v ?e ?body))"
    fresh = f"_{match.id}"
    return ("lam", fresh, ("let", "?v", "?e", ("let", "?w", ("var", fresh), "?body")))


def drop_needless_test(egraph: EGraph, match: Match) -> Id | None:
    """A test for `?v` = `?e` is needless if the branches then agree. Adding both lets rules find out."""
    yes, no = (egraph.add_pattern(f"(let ?v ?e {branch})", match.bindings) for branch in ("?yes", "?no"))
    return match["?no"] if egraph.equal(yes, no) else None


RULES = Rules(
    """
    take-yes:     (if true ?yes ?no) => ?yes
    take-no:      (if false ?yes ?no) => ?no
    swap-sum:     (+ ?a ?b) => (+ ?b ?a)
    regroup-sum:  (+ (+ ?a ?b) ?c) => (+ ?a (+ ?b ?c))
    swap-test:    (= ?a ?b) => (= ?b ?a)
    unroll:       (fix ?v ?body) => (let ?v (fix ?v ?body) ?body)
    call:         (app (lam ?v ?body) ?e) => (let ?v ?e ?body)
    replace:      (let ?v ?e (var ?v)) => ?e
    shadowed:     (let ?v ?e (lam ?v ?body)) => (lam ?v ?body)
    into-if:      (let ?v ?e (if ?a ?b ?c)) => (if (let ?v ?e ?a) (let ?v ?e ?b) (let ?v ?e ?c))
    """,
    [
        Rule(f"into-{op}", f"(let ?v ?e ({op} ?a ?b))", f"({op} (let ?v ?e ?a) (let ?v ?e ?b))")
        for op in ("app", "+", "=")
    ],
    Rule("into-constant", "(let ?v ?e ?body)", "?body", condition=body_is_constant),
    Rule("other-variable", "(let ?v ?e (var ?w))", "(var ?w)", condition=names_differ),
    Rule("into-lam", "(let ?v ?e (lam ?w ?body))", substitute_under_lambda, condition=names_differ),
    Rule("needless-test", "(if (= (var ?v) ?e) ?yes ?no)", drop_needless_test),
)


def reduces_to(term: str, pattern: str) -> bool:
    """Whether the rules show `term` to equal something that matches `pattern`."""
    # The engine's own arithmetic is off, so that all evaluation is the analysis's.
    egraph = EGraph(analysis=FreeVariables(), fold=False)
    root = egraph.add(term)

    def is_reached(egraph: EGraph, iterations: int) -> bool:
        return any(egraph.equal(match.id, root) for match in egraph.search(pattern))

    return egraph.run(RULES, hook=is_reached, iteration_limit=60).stop_reason == "hook"


def composed(count: int) -> str:
    """The program that composes `count` copies of a function that adds 1."""
    body = "(var add1)"
    for _ in range(count - 1):
        body = f"(app (app (var compose) (var add1)) {body})"
    compose = "(lam f (lam g (lam x (app (var f) (app (var g) (var x))))))"
    return f"(let compose {compose} (let add1 (lam y (+ (var y) 1)) {body}))"


EXAMPLES = {
    "under a lambda": ("(lam x (+ 4 (app (lam y (var y)) 4)))", "(lam x 8)"),
    "composition": (composed(5), "(lam ?x (+ (var ?x) 5))"),
    "a needless test": (
        "(if (= (var a) (var b)) (+ (var a) (var a)) (+ (var a) (var b)))",
        "(+ (var a) (var b))",
    ),
}

if __name__ == "__main__":
    for title, (term, pattern) in EXAMPLES.items():
        if not reduces_to(term, pattern):
            raise SystemExit(f"{title}: {pattern} was not reached")
        print(f"{title}: {pattern}")
