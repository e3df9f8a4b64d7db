import multiprocessing
import pickle
import subprocess
import sys
from multiprocessing.reduction import ForkingPickler

import joblib
import pytest
from sklearn.base import clone
from sklearn.feature_extraction.text import CountVectorizer, TfidfVectorizer

import cijie
from tests.support import documents

TEXTS = documents(40)


@pytest.fixture(scope="module")
def segmenter(stats):
    return cijie.Segmenter.load(stats, words=["我们学习"])


def test_a_pool_gets_a_reference_in_place_of_the_tables(segmenter):
    assert len(ForkingPickler.dumps(segmenter.cut)) < 2000
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert list(pool.imap(segmenter.cut, TEXTS)) == list(map(segmenter.cut, TEXTS))


def test_tables_that_have_left_the_cache_are_sent_whole(segmenter, tmp_path, monkeypatch):
    monkeypatch.setenv("CIJIE_CACHE", str(tmp_path))
    assert pickle.loads(ForkingPickler.dumps(segmenter)).cut("我们学习") == ["我们学习"]


def test_a_process_sets_up_a_segmenter_once(segmenter):
    pickled = pickle.dumps(segmenter)
    assert pickle.loads(pickled) is pickle.loads(pickled)


def test_joblib_gives_the_same_tokens(segmenter):
    with joblib.Parallel(2) as parallel:
        assert parallel(map(joblib.delayed(segmenter.cut), TEXTS)) == list(map(segmenter.cut, TEXTS))


@pytest.mark.parametrize("kind", [CountVectorizer, TfidfVectorizer])
def test_a_vectorizer_can_be_cloned_and_saved(segmenter, kind, tmp_path):
    for cut, word in ((segmenter.cut, "我们学习"), (cijie.cut, "学习")):
        fitted = clone(kind(tokenizer=cut, token_pattern=None)).fit(["我们学习", *TEXTS])
        joblib.dump(fitted, tmp_path / "saved")
        assert joblib.load(tmp_path / "saved").transform(["我们学习"])[0, fitted.vocabulary_[word]] > 0


def test_equal_segmenters_arrive_as_one_and_others_do_not():
    first, second, other = (
        pickle.loads(pickle.dumps(cijie.Segmenter.load(words=[each]))) for each in ("们学", "们学", "学")
    )
    assert first is second is not other


def test_a_pickle_laid_out_as_in_release_0_2_opens():
    old = cijie.Segmenter.load(settings={"weights": 1})
    del old._state.compiled.arrays["longest_run"]
    content = pickle.dumps(old, 3).replace(b"sharing\nSegmenterState", b"sharing\nParcel")
    assert b"Parcel" in content and pickle.loads(content).cut("我们学习") == ["我们", "学习"]


def test_statistics_load_in_a_thread_that_outlives_the_main_one(stats):
    program = f"""
import threading
from cijie.stats.store import Statistics
def serve():
    threading.main_thread().join()
    print(len(own.read_orders(["ngram"], {{1: 0, 2: 0}})))
(own := Statistics({str(stats)!r})).read(1, ["ngram"])
threading.Thread(target=serve).start()
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout == b"2\n"
