"""Uses an installed package, and checks what it holds."""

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
assert any(file.name == "LICENSE" for file in metadata.files("eqsat"))

assert eqsat.simplify("(/ (* x 2) 2)") == "x"
assert eqsat.simplify(["(+ y 0)", ("/", 2, 6)]) == ["y", Fraction(1, 3)]
