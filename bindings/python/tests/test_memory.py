"""Memory stays flat. Each case has a process of its own, with no freed memory to grow into."""

from support import output_of

MEASURE = """
import resource, sys
import eqsat

def resident():
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/statm") as sizes:
        return int(sizes.read().split()[1]) * resource.getpagesize()

def growth(cycle, count):
    for index in range(1200):
        cycle(index)
    before = resident()
    for index in range(1200, 1200 + count):
        cycle(index)
    print(resident() - before)
"""


def test_100000_cycles():
    source = """
rules = eqsat.Rules("unit: (* ?a 1) => ?a")

def cycle(index):
    egraph = eqsat.EGraph()
    root = egraph.add(f"(* x{index} 1)")
    egraph.run(rules)
    assert egraph.extract(root) == f"x{index}"

growth(cycle, 100_000)
"""
    # The smallest allocation in each cycle would be 1.6 MB.
    assert int(output_of(MEASURE + source)) < 1 << 20


def test_cycles_with_callbacks_proofs_and_errors():
    source = """
class Ballast(eqsat.Analysis):
    make = lambda *_: bytes(1000)
    join = lambda self, current, other: current

def cycle(index):
    ballast, name = bytearray(1000), f"x{index}" * 20
    egraph = eqsat.EGraph(analysis=Ballast(), proofs=True)
    root = egraph.add(eqsat.Expr("f", name))
    egraph.run(eqsat.Rule("r", "(f ?x)", lambda *_: ballast and "?x"), hook=lambda *_: not ballast)
    assert len(egraph.explain(("f", name), name).steps()) == 1
    for fail in (lambda: egraph.extract(root, lambda *_: ballast[1000]), lambda: egraph.add("(" + name)):
        try:
            fail()
        except (IndexError, eqsat.ParseError):
            continue
        raise AssertionError

growth(cycle, 3000)
"""
    assert int(output_of(MEASURE + source)) < 1 << 20
