"""A lease that lets one job at a time write to a place.

Each contender creates a file of its own and then lists the folder, so nothing more is asked of the file system than
that a listing shows a finished write. The holder keeps touching its file; one that stops is taken for dead.
"""

import hashlib
import os
import re
import socket
import time
import uuid
from contextlib import suppress
from itertools import repeat
from types import TracebackType

from cijie.environment.periodic import Periodic
from cijie.errors import JobError
from cijie.storage.filesystem import FileStatus, FileSystem
from cijie.storage.paths import plain_path

HEARTBEAT_SECONDS = 10.0  # how often the holder touches its file
EXPIRY_SECONDS = 120.0  # a lease that is not touched for this long has expired
_CONTEST_SECONDS = 2.0  # how long a contender waits for the others to withdraw
_LEASE = re.compile(r"[0-9a-f]{12}-(?P<machine>[0-9a-f]{12})-(?P<process>\d+)-(?P<host>.*)\.lease")


class Busy(JobError):
    """Another job holds the lease."""


class Lock:
    def __init__(self, files: FileSystem, folder: str, subject: str) -> None:
        self._files, self._folder, self._subject = files, folder, plain_path(subject)
        self._name = f"{uuid.uuid4().hex[:12]}-{_machine()}-{os.getpid()}-{socket.gethostname()}.lease"
        self._path = f"{folder}/{self._name}"

    def __enter__(self) -> "Lock":
        self._files.write(self._path, b"")
        deadline = time.monotonic() + _CONTEST_SECONDS
        while rivals := self._live_rivals():
            # Of two that start together, the higher name withdraws at once and the lower waits for that.
            if rivals[0].name < self._name or time.monotonic() > deadline:
                self._files.delete(self._path)
                holder = _LEASE.fullmatch(rivals[0].name)
                who = f" (process {holder['process']} on {holder['host']})" if holder else ""
                raise Busy(f"another job is already running on {self._subject}{who}, so this one did nothing")
            time.sleep(0.1)
        self._heartbeat = Periodic(self._beat, repeat(HEARTBEAT_SECONDS))
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._heartbeat.stop()
        with suppress(Exception):  # a lease that cannot be removed expires
            self._files.delete(self._path)

    def is_held(self) -> bool:
        return self._files.exists(self._path)

    def check(self) -> None:
        """Call before a step that cannot be undone."""
        if not self.is_held():
            raise JobError(f"this job stalled, and another took over {self._subject}: nothing was published")

    def _live_rivals(self) -> list[FileStatus]:
        now = self._files.entry(self._path).modified  # the file system's clock, which every contender shares
        rivals = []
        for entry in self._files.children(self._folder):
            lease = _LEASE.fullmatch(entry.name)
            if not lease or entry.name == self._name:
                continue
            is_dead = lease["machine"] == _machine() and not _is_running(int(lease["process"]))
            if is_dead or now - entry.modified > 1000 * EXPIRY_SECONDS:
                self._files.delete(entry.path)
            else:
                rivals.append(entry)
        return rivals

    def _beat(self) -> None:
        if self.is_held():
            self._files.write(self._path, b"")


def _machine() -> str:
    """An id that is equal for processes that see each other's pids. Containers may share a host name but not pids."""
    identity = [socket.gethostname()]
    with suppress(OSError), open("/proc/sys/kernel/random/boot_id") as boot:
        identity += [boot.read(), os.readlink("/proc/self/ns/pid")]
    return hashlib.sha256(" ".join(identity).encode()).hexdigest()[:12]


def _is_running(process: int) -> bool:
    if os.name != "posix":
        return True  # no harmless way to ask, so wait for the lease to expire
    with suppress(OSError), open(f"/proc/{process}/stat") as status:
        return status.read().rpartition(") ")[2][0] != "Z"  # a zombie is dead, though its parent has not reaped it
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True
