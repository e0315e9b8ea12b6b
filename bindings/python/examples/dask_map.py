"""Simplifies a file with an expression on each line on a Dask cluster: dask_map.py FILE [SCHEDULER].

Without the address of a scheduler it starts a cluster on this machine. Each worker needs eqsat installed.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster

import eqsat


def local_cluster(workers: int | None = None) -> LocalCluster:
    """Worker processes that listen on this machine alone."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


def simplify_on(
    client: Client,
    expressions: Sequence[str],
    rules: eqsat.Rules | None = None,
    options: eqsat.Options | None = None,
    batch_size: int = 100,
) -> list[eqsat.Simplified[Any] | eqsat.Error]:
    """Each result in input order, or its error, so that one bad line costs no other."""
    batches = [expressions[start : start + batch_size] for start in range(0, len(expressions), batch_size)]
    futures = client.map(eqsat.simplify_each, batches, rules=rules, options=options)
    return [result for batch in client.gather(futures) for result in batch]


def main(file: str, scheduler: str | None = None) -> int:
    lines = [line for line in Path(file).read_text(encoding="utf-8-sig").splitlines() if line.strip()]
    with ExitStack() as stack:
        client = stack.enter_context(Client(scheduler or stack.enter_context(local_cluster())))
        results = simplify_on(client, lines)
    for line, result in zip(lines, results, strict=True):
        if isinstance(result, eqsat.Error):
            print(f"{line}: {result}", file=sys.stderr)
        print(line if isinstance(result, eqsat.Error) else result.expr)
    return 2 if any(isinstance(result, eqsat.Error) for result in results) else 0


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
