"""What the jobs share on the command line."""

import argparse
import logging
import posixpath
import time
from typing import TYPE_CHECKING

from cijie.cli.engines import add_engine_arguments
from cijie.evaluation.printable import printable
from cijie.storage.manifest import Manifest

if TYPE_CHECKING:
    from cijie.pipelines.engine import Engine

log = logging.getLogger(__name__)

_MOST_WARNINGS = 3
_STARTED = time.monotonic()
_MOST_NAMED = 10  # names in one row of a summary


def add_output_arguments(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--output", metavar="DIR", help=f"where {what}")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier output of this job")
    add_engine_arguments(parser)


def add_scratch_argument(parser: argparse.ArgumentParser) -> None:
    usual = "the system's temporary folder; on a cluster, your home in the default file system"
    parser.add_argument(
        "--scratch", metavar="DIR", help=f"for temporary files, with no output folder (default: {usual})"
    )


def print_summary(title: str, engine: "Engine", rows: dict[str, object]) -> None:
    """A job's closing summary, with the seconds since it started."""
    rows = rows | {"engine": engine.name, "seconds": f"{time.monotonic() - _STARTED:.1f}"}
    width = max(map(len, rows))
    print(title)
    for label, value in rows.items():
        print(f"  {label:<{width}}  {value:,}" if isinstance(value, int) else f"  {label:<{width}}  {value}")


def reading_rows(manifest: Manifest, folder: str) -> dict[str, object]:
    """How many documents were read, and what was left out. It also logs the warnings of the reading."""
    stages = manifest["stages"]
    rows: dict[str, object] = {name: manifest[name] for name in ("documents", "characters") if name in manifest}
    if manifest["reading"]["dedupe"]:
        rows["duplicates dropped"] = stages["duplicates"]
    if stages.get("bad_records"):
        rows["bad records skipped"] = f"{stages['bad_records']:,}, saved in {folder.rstrip('/')}/_bad_records"
    left_out = manifest.get("left_out", {})
    for kind, label in (("files", "passed over"), ("empty", "no documents in")):
        if left_out.get(kind):
            rows[label] = some_of([posixpath.basename(path) for path in left_out[kind]])
    if left_out.get("text_columns"):
        rows["text column"] = f"{some_of(left_out['text_columns'])}, by its values (see --text-column)"
    warnings = left_out.get("warnings", [])
    for warning in warnings[:_MOST_WARNINGS]:
        log.warning("%s.", printable(warning))
    if warnings[_MOST_WARNINGS:]:
        log.warning("The manifest lists %d more such doubts.", len(warnings) - _MOST_WARNINGS)
    if left_out.get("templates"):
        counts = [f"{name} ({count:,})" for name, count in left_out["templates"].items()]
        rows["templates dropped in sentences"] = printable(", ".join(counts[:_MOST_NAMED]))
    return rows


def column_rows(manifest: Manifest) -> dict[str, object]:
    names = manifest["left_out"]["columns"]
    return {"columns left out": f"{some_of(names, 3 * _MOST_NAMED)} (see --keep-columns)"} if names else {}


def some_of(names: list[str], most: int = _MOST_NAMED, listed_in: str | None = "the manifest") -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return printable(", ".join(names[:most])) + more + (f", listed in {listed_in}" if more and listed_in else "")
