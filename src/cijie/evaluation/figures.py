"""All that an evaluation measures, as plain data: what `cijie evaluate --json` prints."""

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from itertools import combinations
from typing import Any, NamedTuple

from cijie.evaluation.classes import has_classes, score_tags
from cijie.evaluation.mistakes import Mistake, Mistakes
from cijie.evaluation.outcome import Outcome
from cijie.evaluation.papers.agreement import match_agreement
from cijie.evaluation.papers.bigrams import BANDED_METHODS, score_bands
from cijie.evaluation.papers.curve import RECALL_LEVELS, Point, Sweep, at_recall
from cijie.evaluation.scores import Score
from cijie.evaluation.significance import paired_p_value
from cijie.kernels.arrays import Array
from cijie.methods.engine import Compiled

Results = dict[str, Any]
LEVELS = {f"{level:g}": level for level in RECALL_LEVELS}


class Measured(NamedTuple):
    outcome: Outcome
    figures: Results
    precisions: dict[str, Array]  # each sentence's precision, at each average recall that a bigram method reaches


def evaluate_system(
    name: str,
    outcome: Outcome,
    compiled: Compiled | None,
    known: Set[str] | None,
    examples: int,
    tags: Sequence[str] | None = None,
) -> Measured:
    """`compiled` is None for another tool's output, which may have `tags`."""
    figures: Results = {"name": name, **_rates(outcome.score), "misreads": outcome.misreads}
    if has_classes(outcome.reference.tags) and (compiled or has_classes(tags)):
        given = outcome.reference.tag(compiled) if compiled else tags or ()
        figures["tags"] = score_tags(outcome.reference, outcome.spans, given).figures()
    figures["distinct"] = _rates(outcome.distinct())
    figures["distinct_han"] = _rates(outcome.distinct_han())
    figures["by_length"] = {length: _rates(score) for length, score in outcome.by_length().items()}
    if known is not None:
        figures |= {kind: _rates(score) for kind, score in outcome.by_vocabulary(known).items()}
    mistakes = Mistakes(outcome, known or set())
    figures["errors"] = {"commission": outcome.score.predicted - outcome.score.correct} | _totals(mistakes.by_token)
    figures["examples"] = _commonest(mistakes.by_token, examples)
    figures["missed"] = _totals(mistakes.by_word)
    figures["missed_examples"] = _commonest(mistakes.by_word, examples)
    figures["two_character"] = _rates(outcome.two_character_words())
    if compiled and compiled.method == "maxmatch":
        figures["agreement"] = match_agreement(outcome, compiled)._asdict()
    sweep = Sweep.of(outcome.reference, compiled) if compiled else None
    curves = sweep.curves() if sweep else None
    if not (compiled and sweep and curves and curves.pooled):
        return Measured(outcome, figures, {})
    figures |= {"at_recall": _at_levels(curves.pooled), "at_average_recall": _at_levels(curves.averaged)}
    if compiled.method in BANDED_METHODS:
        bands = score_bands(outcome.reference, sweep.bigrams, known or set())
        figures["bands"] = {band: _totals(kinds) for band, kinds in bands.items()}
    figures["curve"] = [point._asdict() for point in curves.pooled]
    reached = {level: point["threshold"] for level, point in figures["at_average_recall"].items() if point}
    return Measured(outcome, figures, {level: sweep.sentence_precisions(at) for level, at in reached.items()})


def compare(systems: Sequence[Measured]) -> Results:
    """The first system's main figures, then every system, each later one tested against the first."""
    first, *others = systems
    baseline, reference = first.outcome.by_sentence(), first.outcome.reference
    tested = [each.figures | {"p_value": paired_p_value(baseline, each.outcome.by_sentence())} for each in others]
    results: Results = {
        **{
            key: first.figures[key] for key in ("precision", "recall", "f1", "misreads", "tags") if key in first.figures
        },
        "sentences": len(reference.sentences),
        "words": first.outcome.score.gold,
        "systems": [first.figures, *tested],
    }
    if sum(bool(each.precisions) for each in systems) > 1:
        results["precision_tests"] = {level: _precision_test(systems, level) for level in LEVELS}
    return results


def _precision_test(systems: Sequence[Measured], level: str) -> Results | None:
    """The analysis of variance and Tukey's tests of precision, among the systems that reach a level of recall."""
    from cijie.evaluation.papers.variance import analyse_variance  # scipy.stats takes a second to import

    precisions = {each.figures["name"]: each.precisions[level] for each in systems if level in each.precisions}
    analysis = analyse_variance(list(precisions.values()))
    if not analysis:
        return None
    pairs = [
        {
            "first": first,
            "second": second,
            "lead_of_second": float(analysis.means[other] - analysis.means[one]),
            "p_value": analysis.tukey_p_value(one, other),
        }
        for (one, first), (other, second) in combinations(enumerate(precisions), 2)
    ]
    return {"sentences": analysis.sentences, "f": analysis.f, "p_value": analysis.p_value, "pairs": pairs}


def _at_levels(curve: Sequence[Point]) -> Results:
    points = {name: at_recall(curve, level) for name, level in LEVELS.items()}
    return {name: point and point._asdict() for name, point in points.items()}


def _totals(kinds: Mapping[str, Counter[Any]]) -> dict[str, int]:
    return {kind: found.total() for kind, found in kinds.items()}


def _commonest(kinds: Mapping[str, Counter[Mistake]], most: int) -> Results:
    return {
        kind: [{"gold": gold, "tokens": tokens, "count": count} for (gold, tokens), count in found.most_common(most)]
        for kind, found in kinds.items()
    }


def _rates(score: Score) -> Results:
    rates = {"precision": score.precision, "recall": score.recall, "f1": score.f1, "error_rate": score.error_rate}
    return rates | score._asdict()
