"""Times a file of expressions from Python and from the command line: corpus.py EQSAT FILE."""

from __future__ import annotations

import resource
import subprocess
import sys
import time
from pathlib import Path

REPEATS = 7

READ = "import eqsat, sys; lines = open(sys.argv[1]).read().splitlines()\n"
TIMED = """import time; wall, cpu = time.perf_counter(), time.process_time()
results = {}
print(time.perf_counter() - wall, time.process_time() - cpu, file=sys.stderr); print(*results, sep='\\n')"""
JOBS = {
    "one call with a list": "eqsat.simplify(lines)",
    "a call for each line": "[eqsat.simplify(line) for line in lines]",
}


def run(command: list[str]) -> tuple[str, list[float], list[float]]:
    """A process's output, its wall and CPU seconds, and those that it reports for its job."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return done.stdout, [wall, cpu], [float(word) for word in done.stderr.split()]


def main(program: str, file: str) -> None:
    if not Path(file).is_file():
        raise SystemExit(f"{file} is missing")
    times: dict[str, list[list[float]]] = {}
    # In turns, so that a busy moment of the machine falls on all alike.
    for _ in range(REPEATS):
        expected, whole, _ = run([program, "simplify", "--file", file])
        times.setdefault("command line", []).append(whole)
        for name, job in JOBS.items():
            output, whole, inside = run([sys.executable, "-c", READ + TIMED.format(job), file])
            if output != expected:
                raise SystemExit(f"{name}: the results differ from the command line's")
            times.setdefault(name, []).append(inside)
            times.setdefault(f"{name}, with start-up", []).append(whole)
    best = {name: [min(column) for column in zip(*rows, strict=True)] for name, rows in times.items()}
    base_wall, base_cpu = best["command line"]
    print(f"{'best of ' + str(REPEATS):40}wall s  ratio   CPU s  ratio")
    for name, (wall, cpu) in best.items():
        print(f"{name:40}{wall:6.3f}{wall / base_wall:7.2f}{cpu:8.3f}{cpu / base_cpu:7.2f}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
