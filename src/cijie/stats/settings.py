"""What the user decides about counting."""

from dataclasses import dataclass

from cijie.errors import InputError

LONGEST_NGRAM = 32


@dataclass(frozen=True)
class CountSettings:
    max_n: int = 11
    min_count: int = 3
    fold: bool = True
    unwrap: bool = False
    weights: int | None = None  # the version that cuts the words, if not the newest

    def __post_init__(self) -> None:
        if not 1 <= self.max_n <= LONGEST_NGRAM:
            raise InputError(f"--max-n must be from 1 to {LONGEST_NGRAM}, not {self.max_n}")
        if self.min_count < 1:
            raise InputError(f"--min-count must be at least 1, not {self.min_count}")
