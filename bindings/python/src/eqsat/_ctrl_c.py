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
from collections.abc import Callable
from contextlib import suppress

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


def watch(flag: _abi.Interrupt, handled: list[int], work: Callable[[], None]) -> None:
    """Does `work` while Ctrl-C raises `flag`. The caller adds each signal to `handled` as it is handled."""
    watcher = _ready_watcher() if is_main_thread() else None
    if watcher is None:
        work()
        return
    # A call from a callback finds the signals diverted already.
    previous = None if watcher.is_in_use else _divert_signals(watcher)
    was_in_use, watcher.is_in_use, already_handled = watcher.is_in_use, True, len(handled)
    try:
        watcher.interrupt._connect(flag)
        work()
    finally:
        watcher.interrupt._disconnect(flag)
        watcher.is_in_use = was_in_use
        if previous is not None:
            signal.set_wakeup_fd(previous)
            if missed := bytes(handled[already_handled:]):
                # It may not have read them yet, and must not stop the next call for them.
                _end_watcher()
                # An event loop learns of signals only through its descriptor.
                with suppress(OSError):
                    os.write(previous, missed)
