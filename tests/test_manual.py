"""The manual's examples print what it shows, its links lead somewhere, and the messages that it quotes exist."""

import doctest
import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cijie.cli.main import main
from cijie.environment.installation import PACKAGE
from tests.releases.conftest import absolute

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md")), ROOT / "training" / "README.md"]
BLOCK = re.compile(r"```(console|pycon)\n(.*?)```", re.DOTALL)
WITH_EXAMPLES = [page for page in PAGES if BLOCK.search(page.read_text("utf-8")) and page.name != "evaluation.md"]


def printed_by(command, capsys, monkeypatch):
    words = shlex.split(command)
    if words[0] == "cp":
        shutil.copy(words[1].replace("CLONE", str(ROOT)), words[2])
        return ""
    if words[0] == "cat":
        return Path(words[1]).read_text("utf-8")
    if words[2:3] == [">"]:
        Path(words[3]).write_text(words[1], "utf-8")
        return ""
    if words[0] == "echo":
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"{words[1]}\n".encode())))
    assert main(absolute(words[words.index("cijie") + 1 :])) == 0
    return capsys.readouterr().out.replace(f"{Path.cwd()}/", "")


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_print_what_the_page_shows(page, tmp_path, capsys, monkeypatch):
    """`...` stands for any text, and a command with no output under it is only run."""
    monkeypatch.setattr("cijie.cli.engines._is_spark_configured", lambda: False)  # other tests leave a session running
    monkeypatch.chdir(tmp_path)
    names, faults = {}, []
    for kind, block in BLOCK.findall(page.read_text("utf-8")):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            doctest.DocTestRunner().run(test, out=faults.append, clear_globs=False)
            names = test.globs
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            printed = printed_by(command, capsys, monkeypatch)
            if shown and not doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS):
                faults.append(f"$ {command}\n{printed}")
    assert not faults, "\n".join(faults)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


def test_the_messages_of_the_troubleshooting_page_exist():
    source = "".join(path.read_text("utf-8") for path in PACKAGE.rglob("*.py"))
    messages = re.findall(r"^\| `([^`]+)`", (ROOT / "docs" / "troubleshooting.md").read_text("utf-8"), re.MULTILINE)
    assert len(messages) > 15 and [message for message in messages if message not in source] == []


def test_a_corpus_can_be_drawn_from_segmented_output(tmp_path):
    segmented, script = ROOT / "tests/releases/7342ac4/stored/segmented", ROOT / "examples" / "sample_corpus.py"
    command = [sys.executable, script, segmented, tmp_path / "corpus", "--characters", "4000"]
    drawn = int(subprocess.run(command, capture_output=True, check=True).stdout.split()[0])
    assert 35 < drawn < 65 and len(list(tmp_path.glob("corpus/*.jsonl.gz"))) == 10
