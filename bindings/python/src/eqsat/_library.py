"""Finds and loads the shared library, always by an absolute path."""

from __future__ import annotations

import ctypes
import os
import sys

__version__ = "0.1.0"
ABI_VERSION = 1

_PLACE_IN_CHECKOUT = os.sep + os.path.join("bindings", "python", "src", "eqsat")
_REMEDY = (
    "Reinstall the eqsat package, or set EQSAT_LIBRARY to the absolute path of a library of its version."
)
_FROZEN_REMEDY = "This application is frozen: have the tool that froze it put the package's library there."


def file_name(platform: str) -> str:
    """The name that Cargo gives the library, for a value of `sys.platform`."""
    if platform in ("win32", "cygwin"):
        return "eqsat.dll"
    return "libeqsat.dylib" if platform == "darwin" else "libeqsat.so"


def _location() -> str:
    """There is no fallback, since another library that happened to load would hide the mistake."""
    if chosen := os.environ.get("EQSAT_LIBRARY"):
        return chosen
    directory = os.path.dirname(os.path.realpath(__file__))
    if directory.endswith(_PLACE_IN_CHECKOUT):
        directory = os.path.join(directory.removesuffix(_PLACE_IN_CHECKOUT), "target", "release")
    return os.path.join(directory, file_name(sys.platform))


def _open(path: str) -> ctypes.CDLL:
    # The system would look for a relative name in the working directory, where anyone's files may be.
    if not os.path.isabs(path):
        raise OSError("not an absolute path")
    if not os.path.isfile(path):
        raise OSError("no such file")
    library = ctypes.CDLL(path)
    if not (hasattr(library, "eqsat_abi_version") and hasattr(library, "eqsat_version")):
        raise OSError("not an eqsat library")
    library.eqsat_abi_version.restype = ctypes.c_uint32
    library.eqsat_version.restype = ctypes.c_char_p
    if library.eqsat_abi_version() != ABI_VERSION:
        raise OSError(_release(library))
    return library


def _release(library: ctypes.CDLL) -> str:
    return f"version {library.eqsat_version().decode()} with ABI {library.eqsat_abi_version()}"


def _unusable(path: str, reason: object) -> ImportError:
    needs = f"eqsat {__version__} needs its shared library with ABI {ABI_VERSION}."
    remedy = _FROZEN_REMEDY if getattr(sys, "frozen", False) else _REMEDY
    return ImportError(f"{needs} It tried\n  {path}: {reason}\n{remedy}", name="eqsat", path=path)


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
