"""A user's session in the working folder, with paths as this system spells them. It saves all that it saw as JSON."""

import contextlib
import io
import json
import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "src"))  # Windows's embedded Python ignores PYTHONPATH

TEXTS = ["岚汀云匣很好用，我们都喜欢岚汀云匣", "李明在招商银行研究深度学习", "生命起源是一个问题"]


def run(*arguments):
    from cijie.cli.main import main

    printed = io.TextIOWrapper(io.BytesIO(), "gbk")
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(messages := io.StringIO()):
        status = main(list(map(str, arguments)))
    printed.flush()
    text = printed.buffer.getvalue().decode().replace("\r\n", "\n") + messages.getvalue()
    print(*arguments, "gave", status, text, file=sys.stderr)
    return status, text.replace(Path.cwd().as_posix(), "")


def rows(folder):
    import pyarrow.parquet as pq

    return sorted(pq.read_table(folder).to_pylist(), key=repr)


def session():
    import cijie

    here = Path.cwd()
    posts, out, stats, parts = here / "语料 1", here / "语料 1" / "out", Path("made", "stats"), here / "parts"
    for day in ("a%3Ab", "2"):
        (posts / f"dt={day}").mkdir(parents=True)
        (posts / f"dt={day}" / "a.csv").write_text(
            "\n".join(["label,review", *(f"1,{each}" for each in TEXTS * 9)]), "gbk"
        )
    (posts / "dt=2" / "Thumbs.db").write_bytes(b"\xd0\xcf\x11\xe0")
    seen = {"count": run("build-stats", "--input", posts / "dt=*" / "*.csv", "--output", stats, "--workers", 2)[0]}
    seen["ngrams"] = rows(stats / "ngrams")
    job = ["segment", "--input", posts, "--stats", stats, "--keep-columns", "all", "--workers", 1]
    seen["segment"] = run(*job, "--output", out, "--names")[0], rows(out)
    (out / "Thumbs.db").write_bytes(b"x")
    seen["overwrite"] = run(*job, "--output", out, "--overwrite")[0], rows(out)
    seen["guard"] = run(*job, "--output", here, "--overwrite")[1].rpartition("error: ")[2]
    job += ["--output", parts, "--partition-by", "dt", "--update"]
    seen["partitions"] = run(*job)[0], sorted(os.listdir(parts)), "up to date" in run(*job)[1]
    run("words", "--input", parts, "--by", "dt", "--output", "words.csv", "--html", here / "words.html", "--workers", 1)
    seen["words"] = Path("words.csv").read_text("utf-8-sig"), run("words", "--stats", stats, "--top", 3)
    seen["index"] = run("index", "--input", out, "--output", here / "index", "--workers", 1)[0]
    seen["search"] = run("search", "--index", here / "index", "银行")
    job = ["refresh", "--input", posts, "--root", here / "root", "--keep", 1, "--workers", 1, "--force"]
    seen["refresh"] = run(*job)[0], run(*job, "--discover")[0], len(os.listdir("root/versions"))
    seen["versions"] = run("versions", "--root", here / "root")[0]
    Path("gold.txt").write_text("\n".join(" ".join(cijie.cut(each)) for each in TEXTS * 9), "utf-8")
    seen["fit"] = run("fit", "--gold", here / "gold.txt", "--output", here / "made" / "model.json")[0]
    seen["evaluate"] = run("evaluate", "--gold", "gold.txt", "--model", Path("made", "model.json"), "--json")
    seen["explain"] = run("explain", "--stats", here / "root", "--html", here / "why.html", TEXTS[0])[0]
    counted = [cijie.count(TEXTS * 9, here / "counted", overwrite=True, progress=False) for _ in range(2)][-1]
    seen["library"] = rows(counted / "words"), cijie.Segmenter.load(counted).cut(TEXTS[0])
    seen["files"] = sorted(os.listdir())
    seen["colons"] = [name for _, folders, files in os.walk(".") for name in folders + files if ":" in name]
    return seen


if __name__ == "__main__":
    Path("seen.json").write_text(json.dumps(session()), "utf-8")
