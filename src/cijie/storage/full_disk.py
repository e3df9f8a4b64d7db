"""One message for a write that runs out of space."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from cijie.errors import DiskFull
from cijie.storage.paths import plain_path

CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EFBIG: "a file passed the file system's size limit",
}


@contextmanager
def writing_to(place: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in CAUSES:
            raise
        raise DiskFull(f"cannot write {plain_path(str(place))}: {CAUSES[error.errno]}") from error
