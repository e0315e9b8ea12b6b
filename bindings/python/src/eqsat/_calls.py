"""Checked calls of the library. ctypes itself wraps a number that does not fit, and cuts text at a NUL."""

from __future__ import annotations

import ctypes
import operator
from array import array
from collections.abc import Iterable, Mapping
from ctypes import Array, c_char_p, c_size_t, c_uint32, c_void_p
from typing import Any, TypeVar

from . import _abi, _errors
from ._errors import Error, InvalidArgumentError, ParseError, Position

T = TypeVar("T")

_MAX_SIZE = c_size_t(-1).value

_ERROR_TYPES: dict[int, type[Error]] = {
    _abi.ERROR_SYNTAX: ParseError,
    _abi.ERROR_RULE: _errors.RuleError,
    _abi.ERROR_INVALID_ARGUMENT: InvalidArgumentError,
    _abi.ERROR_LIMIT: _errors.LimitError,
    _abi.ERROR_NOT_FOUND: _errors.NotFoundError,
    _abi.ERROR_UNSOUND: _errors.UnsoundError,
    _abi.ERROR_CALLBACK: _errors.CallbackError,
    _abi.ERROR_IO: _errors.FileError,
    _abi.ERROR_OUT_OF_MEMORY: _errors.OutOfMemoryError,
    _abi.ERROR_INTERRUPTED: _errors.InterruptError,
    _abi.ERROR_BUSY: _errors.BusyError,
    _abi.ERROR_INTERNAL: _errors.InternalError,
}


def call(function: _abi.Function, *arguments: object) -> None:
    """Calls a fallible function, and raises its error. An output is passed as the object to fill."""
    details = c_void_p()
    if status := function(*arguments, details):
        raise _take_error(status, details)


def make(kind: type[T], function: _abi.Function, *arguments: object) -> T:
    """Calls a function whose last output is a `kind`, and returns that."""
    output = kind()
    call(function, *arguments, output)
    return output


def _take_error(status: int, details: c_void_p) -> Error:
    try:
        error = _ERROR_TYPES.get(status, Error)(_abi.error_message(details).decode())
        line, column, offset = c_size_t(), c_size_t(), c_size_t()
        if _abi.error_position(details, line, column, offset):
            error.position = Position(line.value, column.value, offset.value)
        return error
    finally:
        _abi.error_free(details)


def read_text(buffer: _abi.Buffer) -> str:
    return ctypes.string_at(buffer).decode()


def read_lines(buffer: _abi.Buffer) -> list[str]:
    # `splitlines` would also split at characters that a name may hold.
    return [line for line in read_text(buffer).split("\n") if line]


def wrong_type(role: str, expected: str, value: object) -> TypeError:
    return TypeError(f"{role} must be {expected}, not {type(value).__name__}")


def c_text(text: object, role: str) -> bytes:
    if not isinstance(text, str):
        raise wrong_type(role, "a str", text)
    try:
        encoded = text.encode()
    except UnicodeEncodeError as error:
        raise _bad_character(text, error.start, role) from None
    if "\0" in text:
        raise _bad_character(text, text.index("\0"), role)
    return encoded


def _bad_character(text: str, index: int, role: str) -> ParseError:
    before = text[:index]
    line, column = before.count("\n") + 1, index - before.rfind("\n")
    error = ParseError(f"{line}:{column}: {role} cannot hold the character U+{ord(text[index]):04X}")
    error.position = Position(line, column, len(before.encode()))
    return error


def c_texts(texts: Iterable[bytes]) -> Array[c_char_p]:
    listed = list(texts)
    return (c_char_p * len(listed))(*listed)


def c_uint32s(numbers: Iterable[int]) -> Array[c_uint32]:
    packed = array("I", numbers)
    return (c_uint32 * len(packed)).from_buffer(packed)


def integer(value: Any, role: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise wrong_type(role, "an int", value)
    return operator.index(value)


def c_size(value: object, role: str) -> int:
    """A count or limit. One too large for the machine is as good as the largest."""
    if (number := integer(value, role)) < 0:
        raise InvalidArgumentError(f"{role} cannot be negative")
    return min(number, _MAX_SIZE)


def c_real(value: Any, role: str) -> float:
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise wrong_type(role, "a number", value)
    return float(value)


def c_flag(value: object, role: str) -> bool:
    if not isinstance(value, bool):
        raise wrong_type(role, "True or False", value)
    return value


def choose(choices: Mapping[str, T], name: object, role: str) -> T:
    if not isinstance(name, str) or name not in choices:
        raise InvalidArgumentError(f"{role} must be one of {', '.join(map(repr, choices))}, not {name!r}")
    return choices[name]
