"""The error for the parts of jieba that cijie lacks: its internals."""


class Lacking(NotImplementedError, AttributeError):
    """Also an AttributeError, so that `hasattr` returns False."""


def lacking(name: str) -> Lacking:
    return Lacking(f"cijie.compat.jieba does not support {name}")
