"""Uses an installed package, and checks what it holds."""

import re
import sys
from fractions import Fraction
from importlib import metadata
from pathlib import Path

import eqsat
from eqsat import _abi

package = Path(eqsat.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve()), package
assert Path(_abi.library.path).parent == package
assert (package / "py.typed").is_file()

assert [distribution.name for distribution in metadata.distributions()] == ["eqsat"]
wheel = metadata.distribution("eqsat").read_text("WHEEL")
assert "Tag: py3-none-" in wheel and "none-any" not in wheel and "Root-Is-Purelib: false" in wheel, wheel

distribution = metadata.distribution("eqsat")
assert distribution.metadata.get_all("License-File") == ["LICENSE", "THIRD-PARTY-NOTICES"]
assert {"MIT", "Apache-2.0"} <= set(distribution.metadata["License-Expression"].split(" AND "))
assert "MIT License" in distribution.read_text("licenses/LICENSE")
notices = distribution.read_text("licenses/THIRD-PARTY-NOTICES")
assert "Apache License" in notices and "\nclap " not in notices
# The library's own messages name the source files of most crates in it.
paths = re.findall(rb"registry/src/[^/]+/([\w-]+)-(\d+\.\d+\.\d+)/", Path(_abi.library.path).read_bytes())
crates = {b" ".join(path).decode() for path in paths}
assert any(crate.startswith("microlp ") for crate in crates), crates
assert [crate for crate in crates if f"\n{crate}: " not in notices] == []

assert eqsat.simplify("(/ (* x 2) 2)") == "x"
assert eqsat.simplify(["(+ y 0)", ("/", 2, 6)]) == ["y", Fraction(1, 3)]
