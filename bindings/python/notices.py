"""The licenses of the code that is linked into the shared library, from what Cargo knows of each crate."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_LICENSE_FILE = re.compile(r"(UN)?LICEN[CS]E|COPYING|COPYRIGHT|NOTICE", re.IGNORECASE)
_RULE = "=" * 80
_PREFACE = """The shared library in this package contains the following work of others. The texts that came
with each follow the list. Where none came, the standard text of the named license applies."""


@dataclass(frozen=True)
class Component:
    """A crate, or Rust's standard library."""

    name: str
    #: An SPDX expression.
    license: str
    authors: list[str]
    source: str | None
    #: The licenses and notices that it comes with.
    texts: list[str]


STANDARD_LIBRARY = Component(
    name="Rust's standard library",
    license="MIT OR Apache-2.0",
    authors=["The Rust Project Developers"],
    source="https://github.com/rust-lang/rust",
    texts=[],
)


def read_crate(package: Mapping[str, Any]) -> Component:
    """Reads one of the packages of `cargo metadata`."""
    name, folder = f"{package['name']} {package['version']}", Path(package["manifest_path"]).parent
    if not package["license"]:
        raise SystemExit(
            f"{name} is linked into the library, but its Cargo.toml in {folder} names no license."
        )
    found = [path for path in folder.iterdir() if _LICENSE_FILE.match(path.name)]
    files = [file for path in found for file in (path.rglob("*") if path.is_dir() else [path])]
    if package["license_file"]:
        files.append(folder / package["license_file"])
    texts = [file.read_text("utf-8", "replace").strip("\n") for file in sorted(set(files)) if file.is_file()]
    # Older crates write a slash for OR.
    expression = re.sub(r"\s*/\s*", " OR ", package["license"])
    return Component(name, expression, package["authors"], package["repository"], texts)


def joint_license(expressions: Iterable[str]) -> str:
    """The SPDX expression that demands all of these."""
    terms = set()
    for expression in expressions:
        if "(" in expression or " AND " in expression:
            terms.add(f"({expression})")
        elif " OR " in expression:
            terms.add(f"({' OR '.join(sorted(expression.split(' OR ')))})")
        else:
            terms.add(expression)
    return " AND ".join(sorted(terms, key=lambda term: (term.startswith("("), term)))


def notices(components: Iterable[Component]) -> str:
    """A list of the components, and then each distinct text with the components that it belongs to."""
    sections = [_PREFACE]
    owners: defaultdict[str, list[str]] = defaultdict(list)
    for component in components:
        lines = [f"{component.name}: {component.license}"]
        lines += [f"    by {author}" for author in component.authors]
        lines += [f"    from {component.source}"] if component.source else []
        sections.append("\n".join(lines))
        for text in component.texts:
            owners[text].append(component.name)
    for text, names in owners.items():
        heading = textwrap.fill(f"From {', '.join(names)}", len(_RULE), break_on_hyphens=False)
        sections.append(f"{_RULE}\n{heading}\n{_RULE}\n\n{text}")
    return "\n\n".join(sections) + "\n"
