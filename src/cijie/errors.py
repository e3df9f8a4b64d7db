"""The errors that users are meant to see."""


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
