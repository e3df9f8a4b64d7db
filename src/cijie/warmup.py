"""`python -m cijie.warmup` compiles the kernels that are used most, for `make install`. `cijie warmup` does all."""

import tempfile

from cijie.local.counting import count
from cijie.segmenter import Segmenter


def warm_up() -> None:
    texts = ["我们在研究生命的起源，他們也在研究。"] * 3
    with tempfile.TemporaryDirectory() as folder:
        for segmenter in (Segmenter.load(), Segmenter.load(count(texts, folder, progress=False), words=["研究生"])):
            segmenter.tokenize(texts[0])
            segmenter.cut_batch(texts)


if __name__ == "__main__":
    warm_up()
