"""The discover job. The ranking is done on the driver, on tables pruned to a fixed budget."""

from collections.abc import Sequence

from cijie.discovery.ranking import rank_words
from cijie.discovery.settings import DEFAULT_TOP
from cijie.lexicons.entries import read_words
from cijie.pipelines.engine import Engine
from cijie.publishing.outputs import OutputKind, publishing
from cijie.stats.counting.writing import parquet_bytes
from cijie.stats.store import Statistics
from cijie.storage.manifest import Manifest, new_manifest

FORMAT_VERSION = 1
DISCOVERY = OutputKind("discovered words", "manifest.json")


def discover(
    engine: Engine,
    stats: str,
    output: str,
    *,
    known: Sequence[str] = (),
    since: str | None = None,
    top: int = DEFAULT_TOP,
    encoding: str | None = None,
    new_only: bool = False,
    overwrite: bool = False,
) -> Manifest:
    files = engine.files
    statistics = Statistics(stats, files)
    before = Statistics(since, files) if since else None
    with publishing(files, output, DISCOVERY, overwrite, [stats, since or stats, *known]) as draft:
        draft.manifest = write_discovery(engine, statistics, draft.folder, known, before, top, encoding, new_only)
    return draft.manifest


def write_discovery(
    engine: Engine,
    statistics: Statistics,
    folder: str,
    known: Sequence[str] = (),
    since: Statistics | None = None,
    top: int = DEFAULT_TOP,
    encoding: str | None = None,
    new_only: bool = False,
) -> Manifest:
    """Write into a folder, and return the manifest that is still to be written."""
    files = engine.files
    known_words = read_words(known, files, encoding)
    with engine.progress("Ranking words"):
        words = rank_words(statistics, known_words, since, top, files, new_only)
    listed = words["word"].to_pylist()
    rows = words.select(["word", "count", "is_phrase"]).to_pylist()
    lines = [f"{row['word']} {row['count']}\n" for row in rows if not row["is_phrase"]]
    files.write(f"{folder}/words/part-00000.parquet", parquet_bytes(words))
    files.write(f"{folder}/lexicon.txt", "".join(lines).encode())
    return new_manifest(
        DISCOVERY.kind,
        FORMAT_VERSION,
        words=len(words),
        phrases=len(words) - len(lines),
        first_words=listed[:12],
        known_words=len(known_words),
        statistics=statistics.reference(),
        since=since.reference() if since else None,
        settings={"top": top, "known": list(known), "new_only": new_only},
    )
