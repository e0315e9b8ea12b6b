"""Times a condition that does nothing, by the median of several runs."""

from __future__ import annotations

import statistics
import time

from eqsat import EGraph, Match, Rule

MATCHES = 50_000
REPEATS = 9


def never(_graph: object, _match: Match) -> bool:
    return False


def main() -> None:
    egraph = EGraph()
    egraph.add_all([f"(f x{n} y)" for n in range(MATCHES)])
    rule, times = Rule("never", "(f ?a ?b)", "?a", condition=never), []
    for _ in range(REPEATS):
        start = time.perf_counter()
        egraph.run(rule, scheduler="simple", node_limit=0)
        times.append(time.perf_counter() - start)
    print(f"a condition with two variables: {statistics.median(times) / MATCHES * 1e6:.2f} µs a call")


if __name__ == "__main__":
    main()
