"""Every public call has an example in its docstring, and the example is right."""

import doctest
import inspect

import pytest

import cijie
from cijie.compat import jieba

HOMES = (cijie, jieba, jieba.analyse, jieba.posseg)
PUBLIC = [each for home in HOMES for name in home.__all__ if callable(each := getattr(home, name))]
PUBLIC += [
    getattr(kind, name)
    for kind in (cijie.Segmenter, jieba.Tokenizer)
    for name in vars(kind)
    if name[0] != "_" and callable(getattr(kind, name))
]


def run_examples(call, **names):
    test = doctest.DocTestParser().get_doctest(
        inspect.getdoc(call), vars(inspect.getmodule(call)) | names, call.__qualname__, None, None
    )
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


@pytest.mark.parametrize("call", PUBLIC, ids=lambda call: call.__qualname__)
def test_the_example_gives_what_it_shows(call):
    run_examples(call)
