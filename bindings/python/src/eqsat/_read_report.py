"""Reads a report from the library."""

from __future__ import annotations

from ctypes import POINTER, c_char_p, c_double, c_size_t, c_uint32
from dataclasses import dataclass
from typing import Any

from . import _abi
from ._calls import call, make, read_text
from ._report import Iteration, Report, RuleReport, stop_reason_name


@dataclass
class _Details:
    handle: _abi.Report
    iteration_count: int
    rule_count: int

    def history(self) -> list[Iteration]:
        outputs: list[Any] = [*(c_size_t() for _ in range(4)), *(c_double() for _ in range(3))]
        history = []
        for index in range(self.iteration_count):
            call(_abi.report_iteration, self.handle, index, *outputs)
            history.append(Iteration(*(output.value for output in outputs)))
        return history

    def rules(self) -> list[RuleReport]:
        name: Any = c_char_p()
        outputs: list[Any] = [c_size_t(), c_size_t(), c_size_t(), c_double()]
        rules = []
        for index in range(self.rule_count):
            call(_abi.report_rule, self.handle, index, 0, self.iteration_count, name, *outputs)
            rules.append(RuleReport(name.value.decode(), *(output.value for output in outputs)))
        return rules

    def skipped_phases(self) -> list[str]:
        names, count = POINTER(c_char_p)(), c_size_t()
        call(_abi.report_skipped_phases, self.handle, names, count)
        return [names[index].decode() for index in range(count.value)]

    def text(self) -> str:
        return read_text(make(_abi.Buffer, _abi.report_text, self.handle))


def read_report(handle: _abi.Report) -> Report:
    reason, description, seconds = c_uint32(), c_char_p(), c_double()
    iterations, rules, nodes, classes = (c_size_t() for _ in range(4))
    call(_abi.report_stop, handle, reason, description)
    call(_abi.report_totals, handle, iterations, rules, nodes, classes, seconds)
    stop = stop_reason_name(reason.value), (description.value or b"").decode()
    details = _Details(handle, iterations.value, rules.value)
    return Report(*stop, iterations.value, nodes.value, classes.value, seconds.value, details)
