"""Carries exceptions from callbacks and signal handlers around the engine, to the caller.

ctypes prints an exception that leaves a callback, and gives C an undefined result. So each callback catches
its own. That is not enough: a signal that arrived while the engine ran is handled on entry to the next
callback, before its `try`. While the engine may call back, handlers therefore run under `_Handler`.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterable
from types import FrameType
from typing import Any

from . import _abi
from ._calls import call, make, wrong_type
from ._ctrl_c import is_main_thread, watch
from ._errors import CallbackError, Error
from ._interrupt import Interrupt

# The public functions wrap these in conversions to enumerations, which take longer than a small call.
_signal: Any = getattr(signal, "_signal", signal)
_SIGNALS = [int(number) for number in signal.valid_signals()]

# Room for a callback to start, and to catch a RecursionError itself.
_SPARE_FRAMES = 6


class _Call:
    """A call of the library that is under way."""

    __slots__ = ("exception", "graph", "is_catching", "signals")

    def __init__(self, graph: object, outer: _Call | None) -> None:
        self.graph = graph
        self.exception: BaseException | None = None
        #: Whether a callback is inside its `try`.
        self.is_catching = False
        self.signals: list[int] = outer.signals if outer else []


class _Thread(threading.local):
    call: _Call | None = None


_thread = _Thread()


class _Handler:
    """Runs a signal's handler, and keeps its exception for later where a raise would be lost."""

    def __init__(self, handler: Callable[[int, FrameType | None], object]) -> None:
        self.handler = handler

    def __call__(self, number: int, frame: FrameType | None) -> None:
        current = _thread.call
        if current is not None:
            current.signals.append(number)
        try:
            self.handler(number, frame)
        except BaseException as exception:
            if current is None or current.is_catching:
                raise
            current.exception = exception


def _wrap_handlers(wrapped: list[tuple[int, _Handler]]) -> None:
    handlers = list(map(_signal.getsignal, _SIGNALS))
    for handler in filter(callable, handlers):
        index = handlers.index(handler)
        handlers[index] = None
        wrapped.append((_SIGNALS[index], _Handler(handler)))
        try:
            _signal.signal(*wrapped[-1])
        except ValueError:
            # An embedded interpreter that is not the main one runs no handlers.
            return


def _unwrap_handlers(wrapped: Iterable[tuple[int, _Handler]]) -> None:
    for number, wrapper in wrapped:
        # A callback may have installed a handler of its own.
        if _signal.getsignal(number) is wrapper:
            _signal.signal(number, wrapper.handler)


def _descend(frames: int) -> None:
    if frames:
        _descend(frames - 1)


def callback(prototype: Callable[[Any], Any]) -> Callable[[Callable[..., None]], Any]:
    """Makes a C function of one that takes the graph of the call, then the C arguments, and may raise."""

    def decorate(body: Callable[..., None]) -> Any:
        def enter(*arguments: object) -> int:
            current = _thread.call
            if current is None or current.exception is not None:
                return _abi.ERROR_CALLBACK
            try:
                try:
                    current.is_catching = True
                    body(current.graph, *arguments)
                finally:
                    current.is_catching = False
            except BaseException as exception:
                current.exception = exception
                return _abi.ERROR_CALLBACK
            return _abi.OK

        return prototype(enter)

    return decorate


def _guard(graph: object, work: Callable[[_Call], None]) -> None:
    _descend(_SPARE_FRAMES)
    outer = _thread.call
    current = _Call(graph, outer)
    wrapped: list[tuple[int, _Handler]] = []
    try:
        _thread.call = current
        if outer is None and is_main_thread():
            _wrap_handlers(wrapped)
        work(current)
    except Error as error:
        if current.exception is None:
            raise
        # The engine fails the outer call on this graph too, even if its callback catches the exception.
        if isinstance(error, CallbackError) and outer is not None and outer.graph is graph:
            outer.exception = current.exception
    finally:
        _thread.call = outer
        _unwrap_handlers(wrapped)
    if current.exception is not None:
        try:
            raise current.exception
        finally:
            # Its traceback holds this frame, and a cycle would keep the graph until the next collection.
            current.exception = None


def call_with_callbacks(graph: object, function: _abi.Function, *arguments: object) -> None:
    """As `call`, for one that may call back."""
    _guard(graph, lambda _: call(function, *arguments))


def call_interruptibly(
    graph: object,
    options: _abi.Options,
    interrupt: Interrupt | None,
    function: _abi.Function,
    *arguments: object,
) -> None:
    """As `call_with_callbacks`, for a long call that stops at the flag of `options`, which are its own."""
    if interrupt is not None and not isinstance(interrupt, Interrupt):
        raise wrong_type("interrupt", "an Interrupt", interrupt)
    flag = make(_abi.Interrupt, _abi.interrupt_new)
    call(_abi.options_set_interrupt, options, flag)

    def work() -> None:
        # A signal may have come before anything watched for it.
        if _thread.call is not None and _thread.call.exception is None:
            call(function, *arguments)

    try:
        if interrupt is not None:
            interrupt._connect(flag)
        _guard(graph, lambda current: watch(flag, current.signals, work))
    finally:
        if interrupt is not None:
            interrupt._disconnect(flag)
