import doctest
import gzip
import hashlib
import multiprocessing
import operator
import os
import pickle
import random
import re
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pytest

import suftree

ROOT = Path(__file__).parents[3]


def test_files_and_strings_give_the_same_bytes() -> None:
    Path("in.gz").write_bytes(gzip.compress(b">one\nACGTnn\r\nacgu\n>two\nTTGA\n"))
    index = suftree.build("in.gz", "files.stx", alphabet="dna", meta={"k": "v"})
    pairs = iter([("one", "ACGTnnacgu"), ("two", "TTGA")])
    other = suftree.build_from_strings(
        pairs, "strings.stx", alphabet="dna", meta={"k": "v"}, algorithm="dc3"
    )
    assert index.path.read_bytes() == other.path.read_bytes()
    assert index.record_table().tolist()[1] == ("two", 4, hashlib.md5(b"TTGA").hexdigest(), "")
    assert (index.extract("one"), index.info()["meta"]) == ("ACGTnnacgu", {"k": "v"})
    assert set(index.info()) == set(suftree.Info.__annotations__)
    index.verify(deep=True)


def test_text_options() -> None:
    Path("t.txt").write_bytes(b"Caf\xe9\ntea\n")
    index = suftree.build(
        [b"t.txt"], "t.stx", alphabet="text", lines=True, ignore_case=True, encoding="windows-1252"
    )
    assert index.records(["café", "TEA"]).record.tolist() == ["t.txt:1", "t.txt:2"]


def test_notices_are_warnings_at_the_callers_line() -> None:
    Path("in.fa").write_text(">x\nACGT\n>x\nGGCC\n")
    with pytest.warns(suftree.InputWarning, match="occurs again") as caught:
        index = suftree.build(Path("in.fa"), "x.stx", alphabet="dna")
        assert index.match(Path("in.fa"), min_length=4, strand="forward").query.tolist() == [
            "x",
            "x~2",
        ]
    assert [warning.filename for warning in caught] == [__file__] * 2


@pytest.mark.parametrize(
    ("paths", "output", "options", "error"),
    [
        ("missing.fa", "x.stx", {}, FileNotFoundError),
        ("in.fa", "missing/x.stx", {}, FileNotFoundError),
        ("in.fa", "./in.fa", {}, suftree.InputError),
        (".", "x.stx", {}, suftree.InputError),
        ([], "x.stx", {}, suftree.InputError),
        ({"in.fa": "ACGT"}, "x.stx", {}, TypeError),
        ("in.fa", "x.stx", {"memory": 1000}, MemoryError),
        ("in.fa", "x.stx", {"encoding": "morse"}, ValueError),
    ],
)
def test_refused_builds_leave_nothing(
    paths: str, output: str, options: dict[str, Any], error: type[Exception]
) -> None:
    Path("in.fa").write_text(">x\nACGT\n")
    with pytest.raises(error):
        suftree.build(paths, output, alphabet="dna", **options)
    assert (os.listdir(), Path("in.fa").read_text()) == (["in.fa"], ">x\nACGT\n")


@pytest.mark.parametrize("records", [{}, {"x": "PEPTIDE"}, {"": "A"}, [("x", "A"), (b"x", "C")]])
def test_refused_strings(records: dict[str, str]) -> None:
    with pytest.raises(suftree.InputError):
        suftree.build_from_strings(records, "x.stx", alphabet="dna")


def test_ctrl_c_cancels_a_build() -> None:
    letters = random.Random(0).randbytes(30_000_000)
    Path("x.stx").write_text("the old index")

    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])

    def records() -> Iterator[tuple[str, bytes]]:
        yield "x", letters
        timer.start()

    # A test run in the background starts with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        suftree.build_from_strings(records(), "x.stx", alphabet="text", threads=1)
    signal.signal(signal.SIGINT, before)
    assert (os.listdir(), Path("x.stx").read_bytes()[:20]) == (["x.stx"], b"the old index")


def test_bad_index_files(dna: suftree.Index) -> None:
    with pytest.raises(FileNotFoundError) as missing:
        suftree.Index("missing.stx")
    assert missing.value.filename == "missing.stx"
    with pytest.raises(suftree.IndexFileError, match="not a suftree index"):
        suftree.Index(__file__)
    whole = dna.path.read_bytes()
    Path("cut.stx").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(suftree.DamagedIndexError, match="cut short"):
        suftree.Index("cut.stx")
    Path("bad.stx").write_bytes(whole.replace(b"plasmid", b"plastid"))
    with pytest.raises(suftree.DamagedIndexError) as damaged:
        suftree.Index("bad.stx").verify()
    assert pickle.loads(pickle.dumps(damaged.value)).section in dna.info()["sections"]
    with pytest.raises(suftree.UnknownRecordError, match="no record named 'chrZ'"):
        dna.extract("chrZ")
    with pytest.raises(suftree.QueryError, match="not within"):
        dna.extract("plasmid", 0, 41)


def test_worker_processes_open_the_same_file() -> None:
    index = suftree.build_from_strings({"r": "banana" * 1000}, "r.stx", alphabet="text")
    os.chdir("..")
    assert len(pickle.dumps(index)) < len(bytes(index.path)) + 100
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(index.count, ["ana", "ab"])) == [2000, 999]
        assert pool.submit(index.locate, "nan", first=1).result()[0].start == 2
        with pytest.raises(suftree.QueryError):
            pool.submit(operator.contains, index, "").result()


def test_the_manuals_examples() -> None:
    Path("fixtures").symlink_to(ROOT / "fixtures")
    examples = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)
    test = doctest.DocTestParser().get_doctest("\n".join(examples), {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert attempted and not failed
