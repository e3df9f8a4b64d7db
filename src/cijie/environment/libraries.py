"""`python -m cijie.environment.libraries` prints what cijie needs besides pyspark, as arguments for pip.

That is for a platform whose pyspark pip does not know by that name, and so would install another over.
"""

from importlib import metadata

from packaging.requirements import Requirement


def libraries() -> list[str]:
    needed = (each for each in map(Requirement, metadata.requires("cijie") or ()) if each.name != "pyspark")
    return [f"{each.name}{each.specifier}" for each in needed if not each.marker or each.marker.evaluate({"extra": ""})]


if __name__ == "__main__":
    print(*libraries())
