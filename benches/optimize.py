#!/usr/bin/env python3
"""Run `eqsat optimize` beside other tools, and on generated programs of growing size.

The tools are `sympy.cse`, FORM with `Format O3`, and those whose costs are recorded beside the models.

Needs SymPy, a release build, and `form` on the path for the polynomials. Times are processor times. SymPy is
timed without its start-up, reading and printing; eqsat and FORM are timed as whole processes. All costs are
by eqsat's default weights, with each shared part paid for once.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import sympy
from sympy_corpus import ROOT, to_sympy

REPEATS = 3
SIZES = (10_000, 100_000)


class Run(NamedTuple):
    output: str
    seconds: float
    mebibytes: float


def run(command: Sequence[str | Path], folder: Path) -> Run:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed:\n{output}")
    return Run(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def chain(operator: str, operands: Iterable[str]) -> str:
    first, *others = operands
    return f"({operator} {first} {' '.join(others)})" if others else first


def from_sympy(expression: sympy.Expr) -> str:
    """The text of an expression, with a quotient and `neg` where SymPy has negative powers and -1."""
    if expression.is_Atom:
        return {sympy.pi: "PI"}.get(expression, str(expression))
    if expression.is_Mul and expression.args[0].is_negative and expression.args[0].is_Number:
        return f"(neg {from_sympy(-expression)})"
    factors = sympy.Mul.make_args(expression)
    below = [factor for factor in factors if factor.is_Pow and factor.exp.is_negative]
    if below:
        above = chain("*", [from_sympy(factor) for factor in factors if factor not in below] or ["1"])
        return f"(/ {above} {chain('*', (from_sympy(factor.base**-factor.exp) for factor in below))})"
    if expression.is_Pow and expression.exp == sympy.S.Half:
        return f"(sqrt {from_sympy(expression.base)})"
    name = type(expression).__name__
    name = {"Add": "+", "Mul": "*", "Pow": "pow", "Abs": "fabs"}.get(name, name)
    return f"({name} {' '.join(map(from_sympy, expression.args))})"


def from_form(expression: str) -> str:
    """The text of a sum of products of powers as FORM prints it."""

    def product(sign: str, term: str) -> str:
        text = chain("*", (re.sub(r"(.+)\^(.+)", r"(pow \1 \2)", factor) for factor in term.split("*")))
        return f"(neg {text})" if sign == "-" else text

    return chain("+", (product(*term) for term in re.findall(r"([-+]?)([^-+]+)", expression)))


def program(assignments: Iterable[tuple[object, str]], outputs: Iterable[str]) -> str:
    bindings = " ".join(f"({name} {value})" for name, value in assignments)
    return f"(let* ({bindings}) (roots {' '.join(outputs)}))\n"


def arm(size: int) -> str:
    """The terms of a planar arm's moment of inertia, by one rotation after another."""
    steps = [("c0", "1"), ("s0", "0"), ("x0", "0"), ("y0", "0")]
    links = range(1, size // 16 + 1)
    for n in links:
        steps += [
            (f"c{n}", f"(- (* c{n - 1} (cos q{n})) (* s{n - 1} (sin q{n})))"),
            (f"s{n}", f"(+ (* s{n - 1} (cos q{n})) (* c{n - 1} (sin q{n})))"),
            (f"x{n}", f"(+ x{n - 1} (* l{n} c{n}))"),
            (f"y{n}", f"(+ y{n - 1} (* l{n} s{n}))"),
        ]
    return program(steps, (f"(* m{n} (+ (* x{n} x{n}) (* y{n} y{n})))" for n in links))


def polynomial(size: int) -> str:
    """One sparse polynomial in 14 variables."""
    draw = random.Random(1)

    def term() -> str:
        powers = (f"(pow x{n} {draw.randint(1, 3)})" for n in draw.sample(range(14), 4))
        return chain("*", [str(draw.randint(2, 9)), *powers])

    return chain("+", (term() for _ in range(size // 4))) + "\n"


def tangle(size: int) -> str:
    """Random operations on random earlier results, with little structure to find."""
    draw, steps = random.Random(1), []
    names = [f"x{n}" for n in range(30)]
    unused = dict.fromkeys(names)
    for n in range(size):
        operator = draw.choices(["+", "-", "*", "/", "sin"], [6, 6, 12, 2, 1])[0]
        operands = draw.sample(names, 1 if operator == "sin" else 2)
        steps.append((f"n{n}", f"({operator} {' '.join(operands)})"))
        names.append(f"n{n}")
        unused[f"n{n}"] = None
        for operand in operands:
            unused.pop(operand, None)
    return program(steps, unused)


class Bench(NamedTuple):
    eqsat: Path
    scratch: Path

    def optimize(self, text: str, *options: str, repeats: int = 1) -> tuple[dict[str, int], Run]:
        (self.scratch / "program.txt").write_text(text)
        command: list[str | Path] = [self.eqsat, "optimize", "--json", "--file", "program.txt", *options]
        best = min((run(command, self.scratch) for _ in range(repeats)), key=lambda result: result.seconds)
        return json.loads(best.output), best

    def cost(self, text: str) -> int:
        return self.optimize(text, "--node-limit", "1")[0]["cost_before"]

    def cse(self, expressions: list[sympy.Expr], optimizations: str | None) -> tuple[int, float]:
        names = sympy.numbered_symbols("shared")
        started = time.process_time()
        assignments, outputs = sympy.cse(expressions, names, optimizations=optimizations)
        seconds = time.process_time() - started
        texts = ((name, from_sympy(value)) for name, value in assignments)
        return self.cost(program(texts, map(from_sympy, outputs))), seconds

    def form(self, expression: sympy.Expr) -> tuple[int, float]:
        (self.scratch / "job.frm").write_text(
            f"Off statistics;\nSymbols {','.join(sorted(map(str, expression.free_symbols)))};\n"
            f"Local F = {str(expression).replace('**', '^')};\n.sort\n"
            'ExtraSymbols,underscore,Z;\nFormat O3;\n#optimize F\n#write "%O"\n#write "F=%e",F\n.end\n'
        )
        result = run(["form", "-q", "job.frm"], self.scratch)
        steps = re.findall(r"(\w+)=([^;]+);", re.sub(r"[\s\\]", "", result.output))
        return self.cost(program(((name, from_form(value)) for name, value in steps), ["F"])), result.seconds

    def compare_recorded(self, costs: Path) -> None:
        """Compares with a table of the best peer's cost for each model, which lies in the models' folder."""
        print("| model | input | eqsat | best peer | eqsat's ms |\n" + "|---" * 5 + "|")
        shares = []
        for row in csv.DictReader(costs.read_text().splitlines(), delimiter="\t"):
            answer, ours = self.optimize((costs.parent / row["file"]).read_text())
            peer_cost = int(row["best peer"])
            print_row(row["file"], [answer["cost_before"], answer["cost"], peer_cost, 1000 * ours.seconds])
            shares.append(answer["cost"] / peer_cost)
        print(f"\ncost: {statistics.geometric_mean(shares):.2f} of the best peer's, by geometric mean\n")

    def compare_models(self, paths: list[Path]) -> None:
        print("| model | input | eqsat | ms | sympy.cse | ms | with `basic` | ms |\n" + "|---" * 8 + "|")
        rows = []
        for path in paths:
            answer, ours = self.optimize(path.read_text(), repeats=REPEATS)
            row = [answer["cost_before"], answer["cost"], 1000 * ours.seconds]
            expressions = [to_sympy(line) for line in path.read_text().splitlines()]
            for optimizations in (None, "basic"):
                cost, seconds = self.cse(expressions, optimizations)
                row += [cost, 1000 * seconds]
            print_row(path.stem, row)
            rows.append(row)
        totals = [sum(column) for column in zip(*rows, strict=True)]
        print_row("total", totals)
        share = totals[1] / sum(min(row[3], row[5]) for row in rows)
        print(f"\ncost: {share:.2f} of SymPy's, at the better setting for each model")
        print(f"time: {totals[2] / totals[4]:.2f} of SymPy's, at its default setting\n")

    def compare_polynomials(self, paths: list[Path]) -> None:
        if not shutil.which("form"):
            print("`form` is not on the path, so the polynomials are left out\n")
            return
        print("| polynomial | input | eqsat | ms | FORM, O3 | ms |\n" + "|---" * 6 + "|")
        for path in paths:
            answer, ours = self.optimize(path.read_text(), repeats=REPEATS)
            cost, seconds = self.form(to_sympy(path.read_text()))
            print_row(
                path.stem, [answer["cost_before"], answer["cost"], 1000 * ours.seconds, cost, 1000 * seconds]
            )
        print()

    def scale(self, generators: Iterable[Callable[[int], str]]) -> None:
        print("| program | operations | input | eqsat | ms | MiB | times as long |\n" + "|---" * 7 + "|")
        for generate in generators:
            results = [self.optimize(generate(size)) for size in SIZES]
            for size, (answer, ours) in zip(SIZES, results, strict=True):
                row = [size, answer["cost_before"], answer["cost"], 1000 * ours.seconds, ours.mebibytes]
                print_row(generate.__name__, row, f" {ours.seconds / results[0][1].seconds:.1f} |")


def print_row(name: str, numbers: Iterable[float], end: str = "") -> None:
    print(f"| {name} | {' | '.join(f'{number:,.0f}' for number in numbers)} |{end}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, default=ROOT.parent / "shared/programs")
    parser.add_argument("--recorded", type=Path, default=ROOT.parent / "shared/models/costs.tsv")
    parser.add_argument("--eqsat", type=Path, default=ROOT / "target/release/eqsat")
    parser.add_argument("--only", choices=["recorded", "models", "polynomials", "scaling"])
    arguments = parser.parse_args()
    paths = sorted(arguments.programs.glob("*.txt"))
    polynomials = [path for path in paths if path.name.startswith("resultant")]
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.eqsat.resolve(), Path(scratch))
        if arguments.recorded.exists() and arguments.only in (None, "recorded"):
            bench.compare_recorded(arguments.recorded)
        if not paths:
            print(f"{arguments.programs} has no programs, so the peers are left out\n")
        if paths and arguments.only in (None, "models"):
            bench.compare_models([path for path in paths if path not in polynomials])
        if paths and arguments.only in (None, "polynomials"):
            bench.compare_polynomials(polynomials)
        if arguments.only in (None, "scaling"):
            bench.scale([arm, polynomial, tangle])


if __name__ == "__main__":
    main()
