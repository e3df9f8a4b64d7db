"""The cores and the memory that this process may use."""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

CONTROL_GROUP = Path("/sys/fs/cgroup")  # holds the limits, in the files of cgroup v2 or v1
OWN_GROUPS = Path("/proc/self/cgroup")  # has lines such as 0::/user.slice/job.scope, or 4:memory:/job


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = [*_limits("", "cpu.max"), *_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    return min([cores, *(math.ceil(quota / period) for quota, period in quotas if quota > 0)])


def usable_memory() -> int:
    """In bytes."""
    limits = [*_limits("", "memory.max"), *_limits("memory", "memory.limit_in_bytes")]
    return min([_physical_memory(), *(limit for (limit,) in limits)])


def _physical_memory() -> int:
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX begins with its own size, and then has the total
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return status[1]
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def _limits(controller: str, *names: str) -> Iterator[list[int]]:
    """The numbers in these files, for our own group and each above it that has a limit. v2's controller is ""."""
    own = PurePosixPath()
    with suppress(OSError, ValueError):
        for _, controllers, path in (line.split(":", 2) for line in OWN_GROUPS.read_text("utf-8").splitlines()):
            own = PurePosixPath(path.lstrip("/")) if controller in controllers.split(",") else own
    for group in (own, *own.parents):
        with suppress(OSError, ValueError):
            yield [
                int(word) for name in names for word in (CONTROL_GROUP / controller / group / name).read_bytes().split()
            ]
