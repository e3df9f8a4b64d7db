"""The files that Hadoop, its platforms and file managers leave beside a job's. They hold no data, and may vanish."""

import re

_MARKER = re.compile(
    r"(.*/)?(_SUCCESS|_(started|committed)_[^/.]*|_(common_)?metadata|\.[^/]*\.crc|[^/]*_\$folder\$|_temporary(/.*)?"
    r"|\.DS_Store|[Tt]humbs\.db|[Dd]esktop\.ini)"
)


def is_marker(path: str) -> bool:
    """`path` is relative to an output folder."""
    return bool(_MARKER.fullmatch(path))


def without_markers(sizes: dict[str, int]) -> dict[str, int]:
    return {path: size for path, size in sizes.items() if not is_marker(path)}
