"""Lets Ctrl-C stop the engine.

Python runs signal handlers on the main thread between bytecodes, so never while that thread is in the engine.
But it writes each signal's number to its wakeup descriptor at once. A thread waits there, and raises the flag
of the call.
"""

from __future__ import annotations

import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from . import _abi
from ._interrupt import Interrupt


class _Watcher:
    def __init__(self) -> None:
        self.interrupt = Interrupt()
        self.is_in_use = False
        self.reader, self.writer = socket.socketpair()
        self.reader.setblocking(True)
        self.writer.setblocking(False)
        self.thread = threading.Thread(target=self._watch, name="eqsat-ctrl-c", daemon=True)
        self.thread.start()

    def _watch(self) -> None:
        # No signal has the number 0.
        while (numbers := self.reader.recv(256)) and 0 not in numbers:
            if signal.SIGINT in numbers:
                self.interrupt.set()

    def end(self) -> None:
        self.writer.setblocking(True)
        self.writer.send(b"\0")
        self.thread.join()
        self.close()

    def close(self) -> None:
        self.reader.close()
        self.writer.close()


# Kept between calls, since starting a thread takes longer than a small run. Only the main thread uses it.
_watcher: _Watcher | None = None


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _end_watcher() -> None:
    global _watcher
    watcher, _watcher = _watcher, None
    if watcher is not None:
        watcher.end()


def _end_idle_watcher() -> None:
    if is_main_thread() and _watcher is not None and not _watcher.is_in_use:
        _end_watcher()


def _forget_watcher() -> None:
    """In a forked child, whose descriptors lead to the parent's thread."""
    global _watcher
    watcher, _watcher = _watcher, None
    if watcher is not None:
        if watcher.is_in_use:
            signal.set_wakeup_fd(-1)
        watcher.close()


if hasattr(os, "register_at_fork"):
    # Python warns of a fork while there are other threads.
    os.register_at_fork(before=_end_idle_watcher, after_in_child=_forget_watcher)


def _ready_watcher() -> _Watcher | None:
    global _watcher
    if _watcher is None:
        # Without a thread or a descriptor to spare, Ctrl-C takes effect when the call returns.
        with suppress(OSError, RuntimeError):
            _watcher = _Watcher()
    return _watcher


def _divert_signals(watcher: _Watcher) -> int | None:
    """Returns the descriptor that had them, or None in an embedded interpreter that gets no signals."""
    try:
        return signal.set_wakeup_fd(watcher.writer.fileno(), warn_on_full_buffer=False)
    except ValueError:
        return None


@contextmanager
def raising_on_ctrl_c(flag: _abi.Interrupt, handled: list[int]) -> Iterator[None]:
    """For the main thread. The caller adds each signal to `handled` as its Python handler runs."""
    watcher = _ready_watcher()
    if watcher is None:
        yield
    elif watcher.is_in_use:
        with watcher.interrupt._raising(flag):
            yield
    elif (previous := _divert_signals(watcher)) is None:
        yield
    else:
        watcher.is_in_use, already_handled = True, len(handled)
        try:
            with watcher.interrupt._raising(flag):
                yield
        finally:
            signal.set_wakeup_fd(previous)
            watcher.is_in_use = False
            if missed := bytes(handled[already_handled:]):
                # It may not have read them yet, and must not stop the next call for them.
                _end_watcher()
                # An event loop learns of signals only through its descriptor.
                with suppress(OSError):
                    os.write(previous, missed)
