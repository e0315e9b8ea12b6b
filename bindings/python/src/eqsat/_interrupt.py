"""A flag that stops calls from another thread."""

from __future__ import annotations

import threading

from . import _abi
from ._calls import call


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
        self._is_set = False
        # A call has one flag but may have two sources, this and Ctrl-C, so each source raises the call's own.
        self._flags: dict[int, _abi.Interrupt] = {}
        # Re-entrant, since a signal handler may call `set`.
        self._lock = threading.RLock()

    def set(self) -> None:
        """Stops the calls that are running, and those that start before `clear`."""
        with self._lock:
            self._is_set = True
            for flag in list(self._flags.values()):
                call(_abi.interrupt_set, flag, True)

    def clear(self) -> None:
        """Lets later calls run."""
        self._is_set = False

    def is_set(self) -> bool:
        """Whether `set` was called since the last `clear`."""
        return self._is_set

    def _connect(self, flag: _abi.Interrupt) -> None:
        with self._lock:
            self._flags[id(flag)] = flag
            if self._is_set:
                call(_abi.interrupt_set, flag, True)

    def _disconnect(self, flag: _abi.Interrupt) -> None:
        with self._lock:
            self._flags.pop(id(flag), None)
