"""Each task writes its own files, on a local or mounted disk. That is several times cheaper than through a JVM."""

import base64
import json
import os
import shutil
import uuid
from pathlib import Path

import pyarrow as pa

from cijie.errors import JobError
from cijie.pipelines.engine import Batches, Layout, Rows, Transform
from cijie.pipelines.parquet_part import ParquetPart
from cijie.publishing.outputs import published_name
from cijie.storage.full_disk import writing_to
from cijie.storage.hive_folders import partition_folder
from cijie.storage.paths import plain_path, qualified

_DELETE_TRIES = 20  # for the folder of task attempts
_MOST_OPEN = 40  # files that a task has open at once; past that, the oldest is closed


def write_parts(rows: Rows, transform: Transform, layout: Layout, folder: str) -> None:
    files, task_number = rows.engine.files, rows.engine.task_number
    attempts = Path(plain_path(files.qualify(folder)), "_temporary")
    files.make_folder(qualified(attempts))

    def write(batches: Batches) -> list[str]:
        with writing_to(published_name(folder)):
            return _write_task(transform(batches), attempts, layout, task_number())

    # A task may run twice. Only the files of the attempt whose result the engine accepted are kept.
    for name in (name for names in rows.collect(write) for name in names):
        target = attempts.parent / name.partition("/")[2]
        target.parent.mkdir(exist_ok=True)
        os.rename(attempts / name, target)
    _clear(attempts)


def _clear(attempts: Path) -> None:
    """Delete the folder, with retries: a rejected attempt may still be running, and can add files until it is gone."""
    for _ in range(_DELETE_TRIES):
        shutil.rmtree(attempts, ignore_errors=True)
        if not attempts.exists():
            return
    raise JobError(f"cannot delete {attempts}: the driver must be allowed to delete what the executors write")


def _write_task(batches: Batches, attempts: Path, layout: Layout, task: int) -> list[str]:
    if not attempts.is_dir():
        raise JobError(
            f"an executor cannot see {attempts.parent}: on a cluster, write to storage that all machines share"
        )
    attempt = uuid.uuid4().hex[:12]
    partition = layout.partition
    kind = _JsonPart if layout.is_json else ParquetPart
    names: dict[str, None] = {}
    parts: dict[str, ParquetPart | _JsonPart] = {}  # the open ones, by subfolder
    try:
        for batch in filter(len, batches):
            subfolder = f"{partition_folder(partition, batch[partition][0].as_py())}/" if partition else ""
            batch = batch.select([name for name in batch.schema.names if name != partition]) if partition else batch
            if subfolder not in parts:
                if len(parts) == _MOST_OPEN:
                    parts.pop(next(iter(parts))).close()
                name = f"{attempt}/{subfolder}part-{task:05d}"
                name += f"-{len(names)}{kind.suffix}" if name + kind.suffix in names else kind.suffix
                for folder in (attempts / attempt, (attempts / name).parent):
                    folder.mkdir(exist_ok=True)  # without parents, or a late attempt would bring back a cleared folder
                parts[subfolder] = kind(attempts / name, layout._replace(schema=batch.schema))
                names[name] = None
            parts[subfolder].add(batch)
    finally:
        for part in parts.values():
            part.close()
    return list(names)


class _JsonPart:
    """Bytes are in base64, as Spark writes them."""

    suffix = ".json"

    def __init__(self, path: Path, layout: Layout) -> None:
        self._file = path.open("w", encoding="utf-8", newline="\n")

    def add(self, batch: pa.RecordBatch) -> None:
        for row in batch.to_pylist():
            print(
                json.dumps(row, ensure_ascii=False, default=lambda raw: base64.b64encode(raw).decode()), file=self._file
            )

    def close(self) -> None:
        self._file.close()
