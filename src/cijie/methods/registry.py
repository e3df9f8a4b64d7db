"""The methods, by name. Each is imported on first use."""

import importlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from cijie.errors import InputError

if TYPE_CHECKING:
    from cijie.methods.base import Method

# Each method's class, below cijie.methods.
METHODS = {
    "adaptive": "adaptive.method.Adaptive",
    "fitted": "lattice.fitted.method.Fitted",
    "autonomy": "lattice.autonomy.Autonomy",
    "ngmi": "papers.ngmi.Ngmi",
    "mi": "papers.mi.Mi",
    "imi": "papers.imi.Imi",
    "contextual": "papers.contextual.Contextual",
    "combination": "papers.combination.Combination",
    "combination-overlap": "papers.combination_overlap.CombinationOverlap",
    "boundary": "papers.boundary.Boundary",
    "heuristic": "papers.heuristic.Heuristic",
    "maxmatch": "papers.maxmatch.Maxmatch",
}
DEFAULT_METHOD = "adaptive"
DEFAULT_MEMORY_BUDGET_MB = 512


def method_class(name: str) -> "type[Method]":
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}; the methods are {', '.join(METHODS)}")
    module, _, class_name = METHODS[name].rpartition(".")
    return getattr(importlib.import_module(f"cijie.methods.{module}"), class_name)


def refuse_without_statistics(name: str) -> None:
    if method_class(name).needs_statistics:
        raise InputError(
            f"{name} needs statistics: count your text with `cijie build-stats` or `cijie.count`, and give the folder "
            f"as --stats or stats_dir. Only {DEFAULT_METHOD} works without"
        )


def resolve_settings(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter of a method, with the given values checked and the defaults filled in."""
    parameters = {parameter.name: parameter for parameter in method_class(name).parameters}
    settings = {key: parameter.default for key, parameter in parameters.items()}
    for spelled, value in given.items():
        key = spelled.replace("-", "_")
        if key not in parameters:
            known = "; ".join(f"{each.name} ({each.meaning})" for each in parameters.values())
            raise InputError(f"{name} has no setting {spelled!r}; its settings are {known}")
        if value is not None:
            settings[key] = parameters[key].parse(value)
    return settings
