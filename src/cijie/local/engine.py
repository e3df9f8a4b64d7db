"""The engine that runs tasks on this machine."""

import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cijie.environment.machine import usable_cores, usable_memory
from cijie.errors import InputError
from cijie.local.workers import Runner, in_processes
from cijie.pipelines.engine import Batches, Engine, Rows, Value
from cijie.pipelines.tasks import TaskRows
from cijie.storage.local import LocalFiles
from cijie.storage.paths import plain_path

_WORKER_BYTES = 1 << 30  # the memory allowed for each worker, which limits their default number
_READ_ROWS = 256  # in each batch that is read from Parquet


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
        tasks = min(len(parts), self.cores * (1 + sum(map(self.files.size, parts)) // self.task_bytes // self.cores))
        whole = schema.append(pa.field(row_column, pa.int64())) if row_column else schema

        def task(number: int) -> Batches:
            for place in range(number, len(parts), tasks):
                first = place << 32
                for columns in _columns(plain_path(parts[place]), schema):
                    rows = np.arange(first, first + len(columns[0]))
                    first += len(rows)
                    yield pa.record_batch([*columns, rows] if row_column else columns, schema=whole)

        return TaskRows(self, whole, tasks, lambda: nullcontext(task))

    def sum(self, nothing: Value, plus: Callable[[Value, Value], Value]) -> _Sum[Value]:
        key = uuid.uuid4().hex
        return self._sums.setdefault(key, _Sum(key, nothing, plus))

    def shared(self, value: Value) -> AbstractContextManager[Callable[[], Value]]:
        return nullcontext(lambda: value)  # no broadcast is needed: a worker gets a stage's closure only once


def _columns(path: str, schema: pa.Schema) -> Iterator[list[pa.Array]]:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True, pre_buffer=False) as file:
            names = [name for name in schema.names if name in file.schema_arrow.names]
            for batch in file.iter_batches(_READ_ROWS, columns=names, use_threads=False):
                yield [
                    (batch[name] if name in names else pa.nulls(len(batch))).cast(kind)
                    for name, kind in zip(schema.names, schema.types, strict=True)
                ]
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is truncated, damaged or unreadable: {' '.join(str(error).split())}") from error
