#!/usr/bin/env python3
"""Replay Herbie's recorded calls on egg-herbie's library and on this one, and print how they compare.

The traces and the program that replays them are read from ../shared, beside the checkout.
"""

import argparse
import json
import resource
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
TRACES = ("hamming", "numerics", "herbie22")
COLUMNS = (
    "trace",
    "seconds",
    "speed",
    "processor seconds",
    "speed",
    "peak MiB",
    "cost",
    "nodes read",
    "equalities proved",
    "unsound runs",
)

Figures = dict[str, float]


def processor_seconds() -> float:
    """The time that this program's finished children have used."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def replay(program: Path, library: Path, trace: str) -> Figures:
    """What the replayer reports, with the processor time of its whole process."""
    before = processor_seconds()
    # A process starts with its parent's peak memory, so a shell, which is small, stands in between.
    shell = ["sh", "-c", '"$@"; exit $?', "sh"]
    output = subprocess.check_output(
        [*shell, program, library.resolve(), SHARED / "herbie" / f"{trace}.trace"]
    )
    return {**json.loads(output), "processor": processor_seconds() - before}


def row(trace: str, original: Figures, ours: Figures) -> str:
    """One line of the table. Each pair is the original's figure and then ours."""
    cells = [
        trace,
        f"{original['seconds']:.2f} / {ours['seconds']:.3f}",
        f"{original['seconds'] / ours['seconds']:.1f}x",
        f"{original['processor']:.2f} / {ours['processor']:.3f}",
        f"{original['processor'] / ours['processor']:.1f}x",
        f"{original['peak_kb'] / 1024:.0f} / {ours['peak_kb'] / 1024:.0f}",
        *(f"{original[key]:,} / {ours[key]:,}" for key in ("cost", "nodes", "proved", "unsound")),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    """Time the two libraries in turn, and keep the fastest round of each."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("original", type=Path, help="egg-herbie's libegg_math.so")
    parser.add_argument("--library", type=Path, default=ROOT / "target/release/libegg_math.so")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    source = SHARED / "tools/replay.c"
    for path in (options.original, options.library, source):
        if not path.is_file():
            parser.error(f"{path} is missing")
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")

    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "replay"
        subprocess.check_call(["cc", "-O2", source, "-o", program, "-ldl"])
        print(f"| {' | '.join(COLUMNS)} |")
        print("|---" * len(COLUMNS) + "|")
        for trace in TRACES:
            libraries = (options.original, options.library)
            rounds = [
                [replay(program, library, trace) for library in libraries] for _ in range(options.rounds)
            ]
            original, ours = (min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds, strict=True))
            print(row(trace, original, ours), flush=True)


if __name__ == "__main__":
    main()
