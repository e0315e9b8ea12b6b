"""Holds the exported symbols, the header and the Python declarations against each other."""

import ctypes
import re
import subprocess
import sys

from support import CHECKOUT

import eqsat
from eqsat import _abi, _calls, _library

HEADER = re.sub(r"/\*.*?\*/|//[^\n]*", "", (CHECKOUT / "include/eqsat.h").read_text(), flags=re.S)
CONSTANTS = {name: int(value) for name, value in re.findall(r"#define EQSAT_(\w+) (\d+)", HEADER)}
ALIASES = {name: base for base, name in re.findall(r"typedef (\w+) (\w+);", HEADER)}
CALLBACKS = {
    name: (result, rest)
    for result, name, rest in re.findall(r"typedef (\w+) \(\*(\w+)\)\(([^)]*)\);", HEADER)
}
FUNCTIONS = {
    name: (result, rest)
    for result, name, rest in re.findall(r"^([\w ]+[ *])(eqsat_\w+)\(([^)]*)\);", HEADER, re.M)
}
HANDLES = {f"eqsat_{kind.__name__.lower()}": kind for kind in _abi.Handle.__subclasses__()}


def python_type(declaration, is_borrowed):
    """The ctypes type for a C one. `is_borrowed` is for handles that Python must not free."""
    words = [word for word in re.findall(r"\w+", declaration) if word not in ("const", "struct")]
    base, depth = words[0], declaration.count("*")
    if base in CALLBACKS:
        return ctypes.CFUNCTYPE(*signature(*CALLBACKS[base], is_borrowed=True))
    if base == "void" and depth == 0:
        return None
    pointers = {"void": ctypes.c_void_p, "char": ctypes.c_char_p, "eqsat_error": ctypes.c_void_p}
    if words == ["void", "user"]:
        kind, depth = ctypes.py_object, depth - 1
    elif base in ("char", "eqsat_id") and depth == 2 and "const" not in declaration.split():
        kind, depth = _abi.Buffer, 1
    elif base in HANDLES:
        kind, depth = ctypes.c_void_p if is_borrowed else HANDLES[base], depth - 1
    elif base in pointers:
        kind, depth = pointers[base], depth - 1
    else:
        name = ALIASES.get(base, base)
        kind = getattr(ctypes, "c_" + (name if name == "size_t" else name.removesuffix("_t")))
    for _ in range(depth):
        kind = ctypes.POINTER(kind)
    return kind


def signature(result, parameters, is_borrowed):
    parts = [result] if parameters == "void" else [result, *parameters.split(",")]
    return [python_type(part, is_borrowed) for part in parts]


def test_the_three_name_the_same_functions():
    flags = ["-gU"] if sys.platform == "darwin" else ["-D", "--defined-only"]
    listing = subprocess.check_output(["nm", *flags, _abi.library.path], text=True)
    exported = {line.split()[-1].removeprefix("_") for line in listing.splitlines()}
    assert "eqsat_egraph_run" in exported
    assert exported == set(FUNCTIONS) == set(_abi.declared)


def test_each_function_has_the_types_of_the_header():
    for name, function in _abi.declared.items():
        expected = signature(*FUNCTIONS[name], is_borrowed=name.endswith("_free"))
        assert [function.restype, *function.argtypes] == expected, name


def test_each_constant_has_the_value_of_the_header():
    declared = {name: value for name, value in vars(_abi).items() if name.isupper() and type(value) is int}
    # Stop reasons are turned into their names by the library.
    expected = {name: value for name, value in CONSTANTS.items() if not name.startswith("STOP_")}
    assert {**declared, "ABI_VERSION": _library.ABI_VERSION} == expected


def test_each_kind_of_error_has_its_own_exception():
    assert set(_calls._ERROR_TYPES) == {
        value for name, value in CONSTANTS.items() if name.startswith("ERROR_")
    }
    assert set(_calls._ERROR_TYPES.values()) == set(eqsat.Error.__subclasses__())


def test_the_package_has_the_version_of_the_library():
    assert eqsat.__version__ == _abi.version().decode()
