"""What jieba has and cijie does not: its inner workings."""


class Lacking(NotImplementedError, AttributeError):
    """Also an AttributeError, so that `hasattr` answers."""


def lacking(name: str) -> Lacking:
    return Lacking(f"cijie.compat.jieba does not support {name}")
