"""Rows as functions of a task's number. They ask no more of an engine than to run tasks."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from cijie.pipelines.engine import Batches, Engine, Layout, Rows, Transform, Value
from cijie.pipelines.shuffle import in_order, read_map_outputs, write_map_output
from cijie.pipelines.writing import write_parts
from cijie.storage.paths import plain_path

Task = Callable[[int], Batches]


@dataclass
class TaskRows(Rows):
    engine: Engine
    schema: pa.Schema
    tasks: int
    prepared: Callable[[], AbstractContextManager[Task]]  # runs the stages before this one

    @staticmethod
    def numbers(engine: Engine, tasks: int) -> "TaskRows":
        schema = pa.schema({"id": pa.int64()})
        return TaskRows(engine, schema, tasks, lambda: nullcontext(lambda at: iter([pa.record_batch([[at]], schema)])))

    def map(self, transform: Transform, schema: pa.Schema) -> "TaskRows":
        @contextmanager
        def prepared() -> Iterator[Task]:
            with self.prepared() as task:
                yield lambda number: transform(task(number))

        return TaskRows(self.engine, schema, self.tasks, prepared)

    def shuffled(self, tasks: int, column: str, scratch: str, order: Sequence[str] = ()) -> "TaskRows":
        """The shuffle goes through files, so every task must see the `scratch` folder."""
        schema, task_number = self.schema, self.engine.task_number

        @contextmanager
        def prepared() -> Iterator[Task]:
            self.engine.files.make_folder(scratch)
            with tempfile.TemporaryDirectory(prefix="_shuffle-", dir=plain_path(scratch)) as folder:
                paths = [f"{folder}/{number}" for number in range(self.tasks)]
                self.collect(lambda batches: write_map_output(batches, paths[task_number()], schema, column, tasks))
                own = partial(read_map_outputs, paths)
                yield (lambda number: in_order(own(number), order)) if order else own

        return TaskRows(self.engine, schema, tasks, prepared)

    def collect(self, function: Callable[[Batches], Value]) -> list[Value]:
        with self.prepared() as task:
            return self.engine.run(lambda number: function(task(number)), self.tasks)

    def write(self, transform: Transform | None, layout: Layout, folder: str) -> None:
        def select(batches: Batches) -> Batches:
            return (batch.select(layout.schema.names) for batch in batches)

        write_parts(self, transform or select, layout, folder)
