"""Finds and loads the shared library, always by an absolute path."""

from __future__ import annotations

import ctypes
import os
import sys
from pathlib import Path

__version__ = "0.1.0"
ABI_VERSION = 1

_REMEDY = (
    "Reinstall the eqsat package, or set EQSAT_LIBRARY to the absolute path of a library of its version."
)


def file_name(platform: str) -> str:
    """The name that Cargo gives the library, for a value of `sys.platform`."""
    if platform in ("win32", "cygwin"):
        return "eqsat.dll"
    return "libeqsat.dylib" if platform == "darwin" else "libeqsat.so"


def _location() -> Path:
    """There is no fallback, since another library that happened to load would hide the mistake."""
    if chosen := os.environ.get("EQSAT_LIBRARY"):
        return Path(chosen)
    package, name = Path(__file__).resolve().parent, file_name(sys.platform)
    is_checkout = package.parts[-4:] == ("bindings", "python", "src", "eqsat")
    return package.parents[3] / "target" / "release" / name if is_checkout else package / name


def _open(path: Path) -> ctypes.CDLL:
    # The system would look for a relative name in the working directory, where anyone's files may be.
    if not path.is_absolute():
        raise OSError("not an absolute path")
    if not path.is_file():
        raise OSError("no such file")
    library = ctypes.CDLL(str(path))
    if not (hasattr(library, "eqsat_abi_version") and hasattr(library, "eqsat_version")):
        raise OSError("not an eqsat library")
    library.eqsat_abi_version.restype = ctypes.c_uint32
    library.eqsat_version.restype = ctypes.c_char_p
    if library.eqsat_abi_version() != ABI_VERSION:
        raise OSError(_release(library))
    return library


def _release(library: ctypes.CDLL) -> str:
    return f"version {library.eqsat_version().decode()} with ABI {library.eqsat_abi_version()}"


def _unusable(path: Path, reason: object) -> ImportError:
    needs = f"eqsat {__version__} needs its shared library with ABI {ABI_VERSION}."
    return ImportError(f"{needs} It tried\n  {path}: {reason}\n{_REMEDY}", name="eqsat", path=str(path))


class Library:
    """The loaded library."""

    def __init__(self) -> None:
        self.path = _location()
        try:
            self._library = _open(self.path)
        except OSError as error:
            raise _unusable(self.path, error) from None

    def function(self, name: str) -> ctypes._NamedFuncPointer:
        try:
            return self._library[name]
        except AttributeError:
            raise _unusable(self.path, f"{_release(self._library)}, which lacks {name}") from None
