"""The engine that runs tasks on this machine."""

import threading
import uuid
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

import pyarrow as pa

from cijie.environment.machine import usable_cores, usable_memory
from cijie.local.workers import Runner, in_processes
from cijie.pipelines.engine import Engine, Rows, Value
from cijie.pipelines.local_parts import read_parts
from cijie.pipelines.tasks import TaskRows
from cijie.storage.local import LocalFiles

_WORKER_BYTES = 1 << 30  # the memory allowed for each worker, which limits their default number


class _Running(threading.local):
    """A worker's current task: its number, and what it has added to each sum."""

    number = 0
    sums: dict[str, Any]


_running = _Running()


def _task_number() -> int:
    return _running.number


def _reporting(task: Callable[[int], Value], number: int) -> tuple[Value, dict[str, Any]]:
    _running.number, _running.sums = number, {}
    return task(number), _running.sums


@dataclass
class _Sum(Generic[Value]):
    key: str
    value: Value
    plus: Callable[[Value, Value], Value]

    def add(self, term: Value) -> None:
        _running.sums[self.key] = self.plus(_running.sums[self.key], term) if self.key in _running.sums else term


class LocalEngine(Engine):
    name, files, task_bytes = "local", LocalFiles(), 64 << 20
    task_number = staticmethod(_task_number)

    def __init__(self, workers: int | None = None, run_tasks: Runner = in_processes) -> None:
        self._run_tasks = run_tasks
        self.cores = workers or max(1, min(usable_cores(), usable_memory() // _WORKER_BYTES))
        self._sums: dict[str, _Sum[Any]] = {}
        self._stage = 0, 0, 0

    def run(self, task: Callable[[int], Value], tasks: int) -> list[Value]:
        results, stage = {}, self._stage[0] + 1
        self._stage = stage, 0, tasks
        for number, (result, terms) in self._run_tasks(partial(_reporting, task), tasks, self.cores):
            results[number] = result
            for key, term in terms.items():
                self._sums[key].value = self._sums[key].plus(self._sums[key].value, term)
            self._stage = stage, len(results), tasks
        return [results[number] for number in range(tasks)]

    def running_stages(self) -> list[tuple[int, int, int]]:
        _, done, tasks = stage = self._stage
        return [stage] if done < tasks else []

    def numbers(self, tasks: int) -> Rows:
        return TaskRows.numbers(self, tasks)

    def read(self, parts: Sequence[str], schema: pa.Schema, row_column: str | None = None) -> Rows:
        return read_parts(self, parts, schema, row_column)

    def sum(self, nothing: Value, plus: Callable[[Value, Value], Value]) -> _Sum[Value]:
        key = uuid.uuid4().hex
        return self._sums.setdefault(key, _Sum(key, nothing, plus))

    def shared(self, value: Value) -> AbstractContextManager[Callable[[], Value]]:
        return nullcontext(lambda: value)  # no broadcast is needed: a worker gets a stage's closure only once
