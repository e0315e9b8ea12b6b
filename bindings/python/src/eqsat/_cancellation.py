"""Makes one Ctrl-C under `asyncio.run` one cancellation of the task that is in a long call.

At the first Ctrl-C, `asyncio.run` cancels the main task, and the request spreads to the others. A task gets
it as a `CancelledError` at its next `await`. A long call does not wait for that: it stops, and raises the
error itself. The request must then not arrive as well, since it would abort the first `await` of the task's
clean-up. Python before 3.13 cannot withdraw a request, so it is caught on its way in, at `task.cancel`.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from ._errors import InterruptError

if TYPE_CHECKING:
    from asyncio import Task


def task_under_asyncio_run(handler: object) -> Task[Any] | None:
    """The running task, if `handler` is the one that `asyncio.run` installs for Ctrl-C."""
    if getattr(getattr(handler, "func", None), "__module__", None) != "asyncio.runners":
        return None
    try:
        task: Task[Any] | None = sys.modules["asyncio"].current_task()
    except RuntimeError:
        # The handler outlives the loop by a moment, in which a finalizer may make a call.
        return None
    return task


class _Catcher:
    """Stands in for a task's `cancel`, until it has caught one request."""

    def __init__(self, task: Task[Any]) -> None:
        self._task = task
        self._has_caught = False
        self._message: object = None

    def stand_in(self) -> None:
        self._task.cancel = self  # type: ignore[method-assign]

    def _step_aside(self) -> None:
        # Deleting the instance's attribute uncovers the method again.
        with suppress(AttributeError):
            del self._task.cancel

    def __call__(self, msg: object = None) -> bool:
        self._has_caught, self._message = True, msg
        self._step_aside()
        return not self._task.done()

    def withdraw(self) -> None:
        """Leaves the task as if it had kept its own `cancel`."""
        self._step_aside()
        if self._has_caught:
            self._task.cancel(self._message)


@contextmanager
def cancelling_once(task: Task[Any], saw_ctrl_c: Callable[[], bool]) -> Iterator[None]:
    """Surrounds a call that ends as interrupted at Ctrl-C, and raises `CancelledError` in that case."""
    if isinstance(task.cancel, _Catcher):
        # An enclosing call will raise the error, or an earlier one has.
        yield
        return
    catcher, is_cancelled = _Catcher(task), False
    try:
        catcher.stand_in()
        try:
            yield
        except InterruptError:
            if not saw_ctrl_c():
                raise
        is_cancelled = saw_ctrl_c()
    finally:
        # After Ctrl-C the catcher stays, since a task group or the end of the loop asks only later.
        if not is_cancelled:
            catcher.withdraw()
    if is_cancelled:
        raise sys.modules["asyncio"].CancelledError
