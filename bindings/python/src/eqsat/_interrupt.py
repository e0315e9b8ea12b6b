"""Stops a long call, from another thread or at a signal.

Python runs signal handlers on the main thread, and only while that runs Python code. So the engine calls back
every few milliseconds there, and an exception from a handler ends the call as one from any callback does.
"""

from __future__ import annotations

import os
import signal
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from . import _abi
from ._callbacks import call_with_callbacks, callback
from ._calls import call, make, wrong_type
from ._cancellation import cancelling_once, task_under_asyncio_run
from ._shutdown import raised_at_shutdown

_set_wakeup_fd = partial(signal.set_wakeup_fd, warn_on_full_buffer=False)


class Interrupt:
    """Stops the calls that it is given to, for as long as it is set. Any thread may set it.

    >>> stop = Interrupt()
    >>> stop.set()
    >>> egraph = EGraph()
    >>> root = egraph.add("(+ a b)")
    >>> egraph.run(interrupt=stop).stop_reason
    'interrupted'
    """

    def __init__(self) -> None:
        self._flag = make(_abi.Interrupt, _abi.interrupt_new)
        self._raised_flag: _abi.Interrupt | None = None

    def set(self) -> None:
        """Stops the calls that are running, and those that start before `clear`."""
        self._raised_flag = flag = self._flag
        call(_abi.interrupt_set, flag, True)

    def clear(self) -> None:
        """Lets later calls run."""
        # A running call may not have seen the flag yet, so that one stays raised.
        if self.is_set():
            self._flag = make(_abi.Interrupt, _abi.interrupt_new)

    def is_set(self) -> bool:
        """Whether `set` was called since the last `clear`."""
        return self._raised_flag is self._flag


class _Signals:
    """The signals that arrive during one call, for a handler of Ctrl-C that may not raise."""

    def __init__(self) -> None:
        self.flag = _abi.Interrupt()
        self.numbers = b""
        self._reader: socket.socket | None = None

    def include_ctrl_c(self) -> bool:
        return signal.SIGINT in self.numbers

    def check(self) -> None:
        """Raises the flag if Ctrl-C is among them."""
        if self._reader is not None:
            with suppress(BlockingIOError):
                self.numbers += self._reader.recv(1 << 16)
            if self.include_ctrl_c():
                call(_abi.interrupt_set, self.flag, True)

    def watch(self, work: Callable[[], None]) -> None:
        """Does `work` while Python writes each signal's number to a socket."""
        previous: list[int] = []
        try:
            reader, writer = socket.socketpair()
        except OSError:
            work()
            return
        with reader, writer:
            reader.setblocking(False)
            writer.setblocking(False)
            try:
                # No handler can raise between the change and its record. A subinterpreter refuses the change.
                with suppress(ValueError):
                    previous += map(_set_wakeup_fd, [writer.fileno()])
                self._reader = reader
                work()
            finally:
                if previous:
                    _set_wakeup_fd(previous[0])
                    self.check()
                    # An event loop learns of signals only through its descriptor.
                    with suppress(OSError):
                        os.write(previous[0], self.numbers)


@callback(_abi.poll_fn)
def _poll(_: object, signals: _Signals) -> None:
    signals.check()


def _is_main_thread() -> bool:
    # By the system's ids, since a greenlet passes for a thread. The process id is for a forked child.
    return threading.get_native_id() in (threading.main_thread().native_id, os.getpid())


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
    flag = None if interrupt is None else interrupt._flag
    work = partial(call_with_callbacks, graph, function, *arguments)
    if not _is_main_thread():
        flag = flag or make(_abi.Interrupt, _abi.interrupt_new)
        call(_abi.options_set_interrupt, options, flag)
        with raised_at_shutdown(flag):
            work()
        return
    signals = _Signals()
    call(_abi.interrupt_new_polled, flag, _poll, signals, _abi.destroy_fn(), signals.flag)
    call(_abi.options_set_interrupt, options, signals.flag)
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler or not callable(handler):
        work()
    elif (task := task_under_asyncio_run(handler)) is not None:
        with cancelling_once(task, signals.include_ctrl_c):
            signals.watch(work)
    else:
        signals.watch(work)
