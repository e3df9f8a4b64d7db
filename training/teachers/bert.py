"""The teacher of names: multilingual BERT, tuned on named sentences. Only this module needs torch.

Tuning and labelling are slow, so both keep their results in a work folder, and go on from there.
"""

import hashlib
import logging
import random
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from transformers import AutoModelForTokenClassification, AutoTokenizer

from cijie.tagging.names.scoring import LABELS
from training.examples.marked import Marked
from training.names.labels import character_labels

log = logging.getLogger(__name__)

MODEL = "google-bert/bert-base-multilingual-cased"
_LAYERS, _FROZEN = 8, 2  # the layers that are kept, and the lowest of those, which are not tuned
_BATCH_SENTENCES, _PASSES, _WARM_UP_STEPS = 12, 2, 40
_STEP, _HEAD_STEP = 1e-4, 1e-3
_LONGEST = 200  # characters of a sentence that it is tuned on
_BATCH_CHARACTERS = 1500  # in labelling
_SENTENCES_A_FILE = 1000
_NO_LABEL = -100
_PLAIN = str.maketrans("“”‘’—…", "\"\"''-.")  # marks that its vocabulary lacks


class NameTeacher:
    def __init__(self, examples: Sequence[Marked], work: Path) -> None:
        torch.set_num_threads(1)  # so that sums, and so the labels, are the same on any number of cores
        torch.manual_seed(0)
        self._folder = work / "bert" / _digest([repr(tuple(each)) for each in examples])
        self._folder.mkdir(parents=True, exist_ok=True)
        model = AutoModelForTokenClassification.from_pretrained(MODEL, num_hidden_layers=_LAYERS, num_labels=LABELS)
        if not (path := self._folder / "model.pt").exists():
            _tune(model, examples)
            torch.save(model.state_dict(), path.with_suffix(".part"))
            path.with_suffix(".part").rename(path)
        model.load_state_dict(torch.load(path))
        self._model = model.eval().to(torch.bfloat16)

    def log_chances(self, texts: Sequence[str]) -> Iterator[Any]:
        """For each text, an array by character and label."""
        for first in range(0, len(texts), _SENTENCES_A_FILE):
            own = texts[first : first + _SENTENCES_A_FILE]
            if not (path := self._folder / f"{_digest(own)}.npy").exists():
                log.info("BERT is labelling from sentence %d of %d ...", first, len(texts))
                np.save(path.with_suffix(".part.npy"), np.concatenate(self._predicted(own)))
                path.with_suffix(".part.npy").rename(path)
            yield from np.split(np.load(path), np.cumsum(list(map(len, own)))[:-1])

    def _predicted(self, texts: Sequence[str]) -> list[Any]:
        found, waiting = dict[str, Any](), sorted(set(texts), key=lambda text: (-len(text), text))
        while waiting:
            size = 1 + _BATCH_CHARACTERS // len(waiting[0])
            batch, waiting = waiting[:size], waiting[size:]
            with torch.inference_mode():
                rows = self._model(**_inputs(batch)).logits.float().log_softmax(-1).half().numpy()
            found |= {text: row[1 : len(text) + 1] for text, row in zip(batch, rows, strict=True)}
        return [found[text] for text in texts]


def _tune(model: Any, examples: Sequence[Marked]) -> None:
    draw, batches = random.Random(0), []
    for _ in range(_PASSES):
        alike = sorted(
            (each for each in examples if len(each.text) <= _LONGEST),
            key=lambda each: len(each.text) + 4 * draw.random(),
        )
        own = [alike[first : first + _BATCH_SENTENCES] for first in range(0, len(alike), _BATCH_SENTENCES)]
        batches += draw.sample(own, len(own))
    for part in (model.bert.embeddings, model.bert.encoder.layer[:_FROZEN]):
        part.requires_grad_(False)
    groups = [
        {"params": model.bert.encoder.layer[_FROZEN:].parameters(), "lr": _STEP},
        {"params": model.classifier.parameters(), "lr": _HEAD_STEP},
    ]
    optimiser = torch.optim.AdamW(groups, fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda done: min((done + 1) / _WARM_UP_STEPS, 1 - done / len(batches))
    )
    model.train()
    for done, batch in enumerate(batches):
        labels = _padded([[_NO_LABEL, *character_labels(each), _NO_LABEL] for each in batch], _NO_LABEL)
        with torch.autocast("cpu", torch.bfloat16):
            loss = model(**_inputs([each.text for each in batch]), labels=labels).loss
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1)
        optimiser.step()
        schedule.step()
        optimiser.zero_grad()
        if done % 100 == 0:
            log.info("Tuning BERT: step %d of %d, loss %.3f", done, len(batches), loss.item())


def _inputs(texts: Sequence[str]) -> dict[str, Any]:
    """Each character is one token, so that labels need no alignment."""
    numbers = _vocabulary()
    rows = [["[CLS]", *text.translate(_PLAIN), "[SEP]"] for text in texts]
    ids = _padded([[numbers.get(each, numbers["[UNK]"]) for each in row] for row in rows], numbers["[PAD]"])
    return {"input_ids": ids, "attention_mask": ids != numbers["[PAD]"]}


def _padded(rows: Sequence[list[int]], padding: int) -> Any:
    width = max(map(len, rows))
    return torch.tensor([row + [padding] * (width - len(row)) for row in rows])


@cache
def _vocabulary() -> dict[str, int]:
    return AutoTokenizer.from_pretrained(MODEL).get_vocab()


def _digest(texts: Sequence[str]) -> str:
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]
