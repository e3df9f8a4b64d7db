"""The `cijie` command, and the entry point of the spark-submit jobs."""

import argparse
import codecs
import gc
import importlib
import io
import logging
import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn, TextIO

from cijie.cli import interrupts
from cijie.cli.config import apply_config
from cijie.cli.options import place_of
from cijie.environment.garbage import collect_seldom
from cijie.errors import InputError, JobError, with_command
from cijie.storage.full_disk import writing_to
from cijie.storage.paths import IS_WINDOWS, expanded, slashed
from cijie.version import __version__

# A command is the module of its name: a docstring, EXAMPLE, add_arguments(parser) and run(args).
COMMANDS = (
    "build-stats",
    "segment",
    "refresh",
    "versions",
    "discover",
    "index",
    "words",
    "cut",
    "evaluate",
    "fit",
    "explain",
    "search",
    "pack",
    "warmup",
)
_PATHS = ("FILE", "FILE.csv|DIR", "DIR", "MODEL", "SEGMENTED")  # the metavars of arguments that are paths
_GIVEN, _REPEATED = "given_flags", "repeated_flags"


class _Once(argparse.Action):
    """A flag that takes one value. argparse would silently keep the last of several."""

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        earlier = vars(args).setdefault(_GIVEN, {}).setdefault(self.dest, value)
        if earlier != value and self.metavar in _PATHS:
            parser.error(f"{flag} takes one path, but was given {earlier} and {value}")
        if earlier != value:
            vars(args).setdefault(_REPEATED, []).append(f"{flag} takes one value, so {value} replaces {earlier}.")
        setattr(args, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


class _Messages(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        return prefix + record.getMessage()


def command_parser(name: str) -> argparse.ArgumentParser:
    module = importlib.import_module(f"cijie.cli.commands.{name.replace('-', '_')}")
    example = "\n".join(f"  {line.strip()}" for line in module.EXAMPLE.strip().splitlines())
    parser = _Parser(
        prog=f"cijie {name}",
        description=module.__doc__,
        epilog=f"example:\n{example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break when a later release adds a flag
    )
    module.add_arguments(parser)
    parser.add_argument("--config", metavar="FILE", help="a TOML file of options, or the name of a shipped profile")
    parser.set_defaults(run=module.run)
    return parser


def _overview() -> argparse.ArgumentParser:
    summaries = (f"  {name:<12} {(command_parser(name).description or '').splitlines()[0]}" for name in COMMANDS)
    parser = _Parser(
        prog="cijie",
        description="Chinese word segmentation that learns new words from your own raw text.\n\n"
        + "\n".join(summaries),
        epilog="example:\n  cijie cut article.txt\n  cijie segment --input corpus/ --output segmented",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="each has its own --help")
    parser.add_argument("--version", action="version", version=f"cijie {__version__}")
    return parser


def run_command(arguments: Sequence[str], is_submitted: bool = False) -> None:
    name = arguments[0] if arguments and arguments[0] in COMMANDS else _overview().parse_args(arguments[:1]).command
    parser = command_parser(name)
    parser.set_defaults(is_submitted=is_submitted)
    args = parser.parse_args(arguments[1:])
    if args.config:
        apply_config(parser, args, map(command_parser, COMMANDS))
        args = parser.parse_args(arguments[1:])
    for notice in getattr(args, _REPEATED, ()):
        logging.getLogger(__name__).warning(notice)

    def usual(path: str) -> str:
        """A job's file system expands ~ itself, and takes it to mean a local path."""
        return slashed(path if "engine" in args else expanded(path))

    for action in parser._actions:
        if action.metavar in (*_PATHS, "PATH") and (given := getattr(args, action.dest)):
            setattr(args, action.dest, list(map(usual, given)) if isinstance(given, list) else usual(given))
    unfinished = f" before {place_of(args)} was finished"
    if is_submitted and interrupts.is_handled():
        signal.signal(signal.SIGINT, partial(_report_at_once, unfinished))
    try:
        with writing_to(place_of(args)):
            args.run(args)
            sys.stdout.flush()
    except (KeyboardInterrupt, Exception) as error:
        if not isinstance(error, KeyboardInterrupt) and not interrupts.has_arrived():
            raise
        interrupts.stop_interrupting()
        raise KeyboardInterrupt(unfinished) from None


def _report_at_once(unfinished: str, *_: Any) -> NoReturn:
    """Report Ctrl-C before cleaning up: a submitted job prints through the JVM, which Ctrl-C stops too."""
    print(f"interrupted{unfinished}", file=sys.stderr, flush=True)
    _discard(sys.stderr)
    interrupts.interrupt()


def _discard(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main(arguments: Sequence[str] | None = None, is_submitted: bool = False) -> int:
    """Exit status: 0 done, 2 bad usage or input, 1 anything else."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and (encoding := codecs.lookup(stream.encoding).name) != "utf-8":
            # A terminal shows only its own encoding, and ASCII means that there is no locale.
            is_kept = stream.isatty() and encoding != "ascii"
            stream.reconfigure(encoding=encoding if is_kept else "utf-8", errors="backslashreplace")
    logger, handler = logging.getLogger("cijie"), logging.StreamHandler()
    handler.setFormatter(_Messages())
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        run_command(arguments, is_submitted)
    except (InputError, JobError) as error:
        command = ["spark-submit", sys.argv[0], *arguments[1:]] if is_submitted else ["cijie", *arguments]
        quoted = subprocess.list2cmdline(command) if IS_WINDOWS else shlex.join(command)
        print(f"error: {with_command(str(error), quoted)}", file=sys.stderr)
        return 1 if isinstance(error, JobError) else 2
    except BrokenPipeError:  # as in `cijie cut ... | head`
        return 1
    except KeyboardInterrupt as interrupt:
        print(f"interrupted{interrupt}", file=sys.stderr)
        return 128 + signal.SIGINT
    finally:
        logger.removeHandler(handler)
    return 0


def process(arguments: Sequence[str] | None = None, is_submitted: bool = False) -> NoReturn:
    """Run `main` as the whole process: set up interrupts and garbage collection, and exit with its status."""
    if getattr(sys, "frozen", False):  # under PyInstaller, a spawned worker is this same program
        importlib.import_module("multiprocessing").freeze_support()
    interrupts.keep_interrupts()
    collect_seldom()
    logging.getLogger().addHandler(logging.NullHandler())  # or py4j logs a traceback of each call that is cut short
    status = main(arguments, is_submitted)
    try:
        sys.stdout.flush()
    except OSError:  # it has been reported, and Python would report it again on exit
        _discard(sys.stdout)
    gc.freeze()
    sys.exit(status)


def job(name: str) -> NoReturn:
    """Run a command as a spark-submit script."""
    process([name, *sys.argv[1:]], is_submitted=True)
