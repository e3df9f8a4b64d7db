"""Helpers that several commands' options share."""

import argparse
import math

from cijie.errors import InputError


def require(args: argparse.Namespace, *names: str) -> None:
    """Options are checked here, not by argparse, because a config file may supply them."""
    if missing := [
        f"--{name.replace('_', '-')}"
        for name in names
        if not (getattr(args, name) or getattr(args, f"{name}_table", None))
    ]:
        raise InputError(f"{' and '.join(missing)} must be given")


def place_of(args: argparse.Namespace) -> str:
    """Where a command writes, for a message."""
    return (
        getattr(args, "output", None)
        or getattr(args, "root", None)
        or getattr(args, "output_table", None)
        or "the output"
    )


def positive_int(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def positive_number(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number above 0, not {text!r}")
