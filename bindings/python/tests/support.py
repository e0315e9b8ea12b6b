"""What several test files share."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[3]
#: The folder of each release, in order. A later one has only what it added.
RECORDS = [CHECKOUT / "tests" / "release" / name for name in ("0.1.0", "0.1.0-second")]

SUM_RULES = """
commute: (+ ?a ?b) => (+ ?b ?a)
associate: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)
"""


def shared(path):
    """A file of the public data sets beside the checkout. Without it the test skips, or under CI fails."""
    file = CHECKOUT.parent / "shared" / path
    if not file.exists():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{file} is missing")
    return file


def run_python(source, cwd=None, **environment):
    command = [sys.executable, "-c", textwrap.dedent(source)]
    env = {**os.environ, **environment}
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=300, check=False)


def output_of(source, **settings):
    """What a program prints. It must succeed, with nothing on standard error."""
    done = run_python(source, **settings)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def long_sum(count):
    return "".join(f"(+ x{index} " for index in range(count - 1)) + "y" + ")" * (count - 1)
