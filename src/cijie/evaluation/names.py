"""Scoring names. One is right when both of its ends and its kind are those of a gold name."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cijie.errors import InputError
from cijie.evaluation.columns import text_table
from cijie.evaluation.named_sentences import Named, kind_of
from cijie.evaluation.scores import Score, total
from cijie.segmenter import Segmenter
from cijie.tagging.tags import KINDS

log = logging.getLogger(__name__)

_RATES = ("precision", "recall", "f1")


def found_by(segmenter: Segmenter, gold: Sequence[Named]) -> list[Named]:
    rows = segmenter.names_batch([each.text for each in gold]).to_pylist()
    return [
        each._replace(names=[(name["start"], name["end"], name["kind"]) for name in row])
        for each, row in zip(gold, rows, strict=True)
    ]


def check_gold(gold: Sequence[Named], name: str) -> None:
    kinds = Counter(kind for each in gold for *_, kind in each.names)
    if others := [kind for kind in kinds if not kind_of(kind)]:
        log.warning("Only persons, places and organisations are scored, not the %s of %s.", ", ".join(others), name)
    if len(others) == len(kinds):
        raise InputError(f"{name} holds no name whose kind is nr, ns or nt, or PER, LOC or ORG")


def check_texts(gold: Sequence[Named], other: Sequence[Named], name: str) -> None:
    for own, theirs in zip(gold, other, strict=False):
        if own.text != theirs.text:
            raise InputError(f"{name}, line {theirs.line}: the text differs from that of the gold's line {own.line}")
    if len(gold) != len(other):
        raise InputError(f"{name} has {len(other):,} sentences, but the gold has {len(gold):,}")


def score_names(gold: Iterable[Named], predicted: Iterable[Named]) -> dict[str, Score]:
    """For each kind."""
    wanted, found = (
        {(at, start, end, kind_of(kind)) for at, each in enumerate(own) for start, end, kind in each.names}
        for own in (gold, predicted)
    )
    counts = [Counter(name[-1] for name in names) for names in (wanted & found, found, wanted)]
    return {kind: Score(*(each[kind] for each in counts)) for kind in KINDS}


def name_figures(gold: Sequence[Named], systems: Mapping[str, Sequence[Named]]) -> dict[str, Any]:
    """The first system's rates, and then every system's, in all and by kind."""

    def rates(score: Score) -> dict[str, Any]:
        return {rate: getattr(score, rate) for rate in _RATES} | score._asdict()

    listed = []
    for name, predicted in systems.items():
        scores = score_names(gold, predicted)
        by_kind = {kind: rates(score) for kind, score in scores.items()}
        listed.append({"name": name, **rates(total(scores.values())), "by_kind": by_kind})
    return {rate: listed[0][rate] for rate in _RATES} | {"sentences": len(gold), "systems": listed}


def render_names(figures: Mapping[str, Any]) -> str:
    rows = [
        [system["name"], kind, *(f"{100 * own[rate]:.1f}" for rate in _RATES), f"{own['gold']:,}"]
        for system in figures["systems"]
        for kind, own in ({"all": system} | system["by_kind"]).items()
    ]
    return text_table(["System", "Kind", "Precision", "Recall", "F1", "Gold names"], rows, left=2)
