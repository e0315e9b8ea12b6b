"""Under `asyncio.run`, tasks see Ctrl-C in a long call as they see it in `time.sleep`."""

import sys

import pytest
from support import output_of

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11), reason="asyncio.run has no handler of its own")

# Each call does `action` while it is under way. Those of eqsat would never end by themselves.
CALLS = """
import asyncio, eqsat, signal, time

# A shell gives a background job no handler.
signal.signal(signal.SIGINT, signal.default_int_handler)
FOREVER = dict(iteration_limit=0, node_limit=0, time_limit=0, scheduler="simple")

def ctrl_c():
    signal.raise_signal(signal.SIGINT)

def growing(action):
    pending = [action]
    def condition(*_):
        if pending:
            pending.pop()()
        return True
    return eqsat.Rule("grow", "(f ?x)", "(f (s ?x))", condition=condition)

def sleep(action):
    action()
    time.sleep(0)

def prove(action):
    eqsat.prove("(f a)", "b", growing(action), **FOREVER)

def run(action):
    egraph = eqsat.EGraph()
    egraph.add("(f a)")
    egraph.run(growing(action), **FOREVER)

def nested(action):
    run(lambda: prove(action))

def log_of(main, call):
    log = []
    try:
        asyncio.run(main(call, log))
    except BaseException as error:
        log.append(type(error).__name__)
    return sorted(log)
"""


def logs(source):
    """What `main` logs with each call, and what comes out of `asyncio.run`."""
    report = "\nfor call in sleep, prove, run, nested: print(*log_of(main, call), sep=', ')"
    return output_of(CALLS + source + report).splitlines()


@pytest.mark.parametrize(
    "start",
    [
        "await work",
        "await asyncio.create_task(work)",
        "await asyncio.gather(work, asyncio.Event().wait())",
        "await asyncio.wait_for(work, 1000)",
        "await asyncio.shield(work)",
        "async with asyncio.TaskGroup() as group: group.create_task(work)",
        "task = asyncio.create_task(work); await asyncio.Event().wait()",
    ],
)
def test_each_task_is_cancelled_once_and_cleans_up(start):
    source = f"""
async def clean_up(name, log):
    for _ in range(20 if name == "worker" else 2):
        await asyncio.sleep(0)
    log.append(name + " is clean")

async def worker(call, log):
    try:
        call(ctrl_c)
        await asyncio.Event().wait()
    except asyncio.CancelledError:
        log.append("worker is cancelled")
        raise
    finally:
        await clean_up("worker", log)

async def main(call, log):
    work = worker(call, log)
    try:
        {start}
    finally:
        await clean_up("main", log)
"""
    expected, *found = logs(source)
    assert expected.startswith("KeyboardInterrupt, main is clean, ") and "worker is cancelled" in expected
    # `gather` does not wait for a clean-up, which the end of the loop then cancels.
    assert "worker is clean" in expected or "gather" in start
    assert found == [expected] * 3


def test_a_later_ctrl_c_is_a_keyboard_interrupt():
    source = """
async def main(call, log):
    for _ in range(3):
        try:
            call(ctrl_c)
            await asyncio.sleep(0)
        except BaseException as error:
            log.append(type(error).__name__)
"""
    assert logs(source) == ["CancelledError, KeyboardInterrupt, KeyboardInterrupt"] * 4


def test_a_task_that_outlives_ctrl_c_can_be_cancelled_again():
    source = """
async def main(call, log):
    for step in lambda: call(ctrl_c), lambda: asyncio.current_task().cancel():
        try:
            step()
            await asyncio.sleep(0)
        except asyncio.CancelledError:
            log.append("cancelled")
"""
    assert logs(source) == ["cancelled, cancelled"] * 4


def test_without_ctrl_c_a_call_changes_nothing():
    source = """
async def main():
    task, interrupt = asyncio.current_task(), eqsat.Interrupt()
    try:
        eqsat.prove("(f a)", "b", growing(interrupt.set), interrupt=interrupt, **FOREVER)
    except eqsat.InterruptError:
        print("interrupted")
    print(eqsat.prove("(f a)", "(f (s a))", growing(lambda: task.cancel("why"))).length)
    try:
        await asyncio.sleep(0)
    except asyncio.CancelledError as error:
        print(error, task.cancelling(), type(task.cancel) is type(task.done))

asyncio.run(main())
"""
    assert output_of(CALLS + source) == "interrupted\n1\nwhy 1 True\n"
