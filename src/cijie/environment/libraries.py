"""`python -m cijie.environment.libraries` prints what cijie needs besides pyspark, as arguments for pip.

Some platforms have a pyspark of their own that pip does not know by that name, so pip would install another over it.
"""

from importlib import metadata

from packaging.requirements import Requirement


def libraries() -> list[str]:
    needed = (each for each in map(Requirement, metadata.requires("cijie") or ()) if each.name != "pyspark")
    return [f"{each.name}{each.specifier}" for each in needed if not each.marker or each.marker.evaluate({"extra": ""})]


if __name__ == "__main__":
    print(*libraries())
