"""The errors that users are meant to see."""

import re
import shlex

_ADDING = re.compile(r"(?<=, )add (--[a-z-]+(?: .*)?)$")


class InputError(ValueError):
    """Bad usage or input. The message names the file and the cause, and commands exit with status 2.

    >>> import cijie
    >>> try:
    ...     cijie.Segmenter.load("nowhere")
    ... except cijie.InputError as error:
    ...     print(error)
    nowhere does not exist: make statistics with build_stats
    """


class JobError(RuntimeError):
    """A failure that is not the input's fault, but that one message explains. Commands exit with status 1."""


class DiskFull(JobError, InputError):
    """A full disk. It is an InputError too, which is what programs that call the library catch."""


class NoChinese(InputError):
    """A corpus with no Han character."""


def adding(*options: str) -> str:
    """The end of a message that some more options would settle. A command shows it as a whole command to run."""
    return f"add {shlex.join(options)}"


def with_command(message: str, command: str) -> str:
    """The message, with any ending from `adding` as that command and the options."""
    return _ADDING.sub(lambda found: f"run: {command} {found[1]}", message)
