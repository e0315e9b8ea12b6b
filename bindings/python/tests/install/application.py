"""An application to freeze. It must carry the library and its notices."""

import sys
from pathlib import Path

import eqsat
from eqsat import _abi

bundle = Path(sys.executable).resolve().parent
assert sys.frozen and Path(_abi.library.path).is_relative_to(bundle), _abi.library.path
assert any(bundle.rglob("THIRD-PARTY-NOTICES"))
assert eqsat.simplify("(/ (* x 2) 2)") == "x"
