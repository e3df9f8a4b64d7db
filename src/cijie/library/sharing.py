"""Passing a segmenter to other processes without sending, or setting up, its tables for each task."""

import hashlib
import threading
import uuid
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from cijie.errors import JobError
from cijie.kernels.table_cache import has_arrays, load_arrays
from cijie.methods.compiler import NOTICES
from cijie.methods.engine import Compiled

Made = TypeVar("Made")
_REMEMBERED = 2  # how many of the segmenters that it received a process keeps
_received: dict[str, Any] = {}
_lock = threading.Lock()


class SegmenterState(NamedTuple):
    """All that a segmenter is made from."""

    identity: str
    compiled: Compiled
    stats_dir: str | None

    @staticmethod
    def of(compiled: Compiled, stats_dir: str | None) -> "SegmenterState":
        """The identity is a digest of the tables' key, the settings and `stats_dir`, so equal segmenters have one."""
        facts = repr([compiled.key or uuid.uuid4(), sorted(compiled.settings.items()), stats_dir])
        return SegmenterState(hashlib.sha256(facts.encode()).hexdigest()[:32], compiled, stats_dir)


Parcel = Blueprint = SegmenterState  # the names that older pickles have


class Reference(NamedTuple):
    """A `SegmenterState` without its arrays, which the receiver reads from this machine's cache."""

    state: SegmenterState

    @staticmethod
    def to(state: SegmenterState) -> "Reference | SegmenterState":
        if not has_arrays(state.compiled.key):
            return state
        return Reference(state._replace(compiled=state.compiled._replace(arrays={})))


def unpack(sent: SegmenterState | Reference, make: Callable[[Compiled, str | None], Made]) -> Made:
    """A process makes each segmenter once, however often it arrives."""
    identity, compiled, stats_dir = sent.state if isinstance(sent, Reference) else sent
    with _lock:
        if identity not in _received:
            if isinstance(sent, Reference):
                arrays = load_arrays(compiled.key)
                if arrays is None:
                    raise JobError("the segmenter's tables are not in this process's cache: load it in each worker")
                compiled = compiled._replace(arrays={name: arrays[name] for name in arrays.keys() - {NOTICES}})
            _received[identity] = make(compiled, stats_dir)
            for older in list(_received)[:-_REMEMBERED]:
                del _received[older]
        return _received[identity]
