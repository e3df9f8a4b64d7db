"""The interface that jobs are written against. `cijie.local` implements it on one machine, `cijie.spark` on Spark."""

import logging
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import accumulate, repeat
from typing import NamedTuple, Protocol, TypeVar

import pyarrow as pa

from cijie.environment.periodic import Periodic
from cijie.storage.filesystem import FileSystem
from cijie.storage.paths import qualified

log = logging.getLogger(__name__)

Item = TypeVar("Item")
Value = TypeVar("Value")
Batches = Iterator[pa.RecordBatch]
Transform = Callable[[Batches], Batches]
_FIRST_REPORT_SECONDS = 5.0  # before the first progress line; each later pause is a quarter longer
_LONGEST_PAUSE_SECONDS = 60.0  # between progress lines


class Layout(NamedTuple):
    """How rows are written to a folder of Parquet or JSON Lines files."""

    schema: pa.Schema
    partition: str | None = None  # a column that names subfolders. Each batch must hold one value of it
    row_group_bytes: int = 16 << 20
    is_json: bool = False


class Sum(Protocol[Value]):
    """An accumulator: tasks add to it, and the driver reads it. Only a final stage's tasks are sure to count once."""

    @property
    def value(self) -> Value: ...

    def add(self, term: Value, /) -> None: ...


class Rows(ABC):
    """Batches, divided among tasks. Nothing is computed before `collect` or `write`, and each computes them anew."""

    engine: "Engine"

    @abstractmethod
    def map(self, transform: Transform, schema: pa.Schema) -> "Rows":
        """The transform is called once for each task, with all of its batches."""

    @abstractmethod
    def shuffled(self, tasks: int, column: str, scratch: str, order: Sequence[str] = ()) -> "Rows":
        """Send each row to task `row[column] % tasks`, sorted there by `order`. `scratch` holds temporary files."""

    @abstractmethod
    def collect(self, function: Callable[[Batches], Value]) -> list[Value]:
        """The function's result for each task's batches, in task order. The results must be small."""

    @abstractmethod
    def write(self, transform: Transform | None, layout: Layout, folder: str) -> None:
        """With no transform, the layout's columns are written as they are, in their order."""


class Engine(ABC):
    name: str
    files: FileSystem
    cores: int
    task_bytes: int  # the most text that a task should read
    task_number: Callable[[], int]  # called inside a task, it returns that task's number

    @abstractmethod
    def run(self, task: Callable[[int], Value], tasks: int) -> list[Value]:
        """`[task(0), ..., task(tasks - 1)]`, computed in parallel. The results must be small."""

    @abstractmethod
    def numbers(self, tasks: int) -> Rows:
        """One row for each task, with its number as `id`."""

    @abstractmethod
    def read(self, parts: Sequence[str], schema: pa.Schema, row_column: str | None = None) -> Rows:
        """Read Parquet files. A missing column is null. `row_column` adds `index in parts << 32 | row in the part`."""

    @abstractmethod
    def sum(self, nothing: Value, plus: Callable[[Value, Value], Value]) -> Sum[Value]:
        """A new accumulator that starts at `nothing`. `plus` must return a new value, and change neither argument."""

    @abstractmethod
    def shared(self, value: Value) -> AbstractContextManager[Callable[[], Value]]:
        """Broadcast a value that is too large to send with each task. Yields a function that returns it in a task."""

    @abstractmethod
    def running_stages(self) -> list[tuple[int, int, int]]:
        """(id, finished tasks, total tasks) for each running stage."""

    def temporary_folder(self) -> str:
        """One that every task sees, for a job with no output folder to work beside."""
        return qualified(tempfile.gettempdir())

    def explaining(self, output: str) -> AbstractContextManager[None]:
        """Turns the engine's own failures into one message."""
        return nullcontext()

    def each(self, function: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
        """`map`, with a task for each item."""
        return self.run(lambda number: function(items[number]), len(items))

    @contextmanager
    def progress(self, activity: str) -> Iterator[None]:
        """Report progress while the block runs, as log lines, which suit a terminal and a cron mail alike."""
        log.info("%s ...", activity)
        started, steps = time.monotonic(), dict[int, int]()

        def report() -> None:
            for stage, done, tasks in self.running_stages():
                step, seconds = steps.setdefault(stage, len(steps) + 1), time.monotonic() - started
                log.info("  stage %d: %d of %d tasks done, %.0f s", step, done, tasks, seconds)

        pauses = accumulate(repeat(_FIRST_REPORT_SECONDS), lambda pause, _: min(pause * 1.25, _LONGEST_PAUSE_SECONDS))
        reporter = Periodic(report, pauses)
        try:
            yield
        finally:
            reporter.stop(waits=False)  # it may be in a call to a JVM that no longer answers
