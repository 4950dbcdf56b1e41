import random
from collections.abc import Callable
from typing import Any

import numpy as np
import oracle
import pandas as pd
import pytest

import suftree

Builder = Callable[..., suftree.Index]


@pytest.mark.parametrize("mismatches", [0, 1, 2])
def test_searches_equal_brute_force(
    dna: suftree.Index, genome: dict[str, str], rng: random.Random, mismatches: int
) -> None:
    patterns = ["".join(rng.choices("ACGT", k=rng.randint(3, 8))) for _ in range(30)] + ["AATT"]
    expected = [oracle.hits(genome, pattern, mismatches) for pattern in patterns]
    options: dict[str, Any] = {"mismatches": mismatches}
    for pattern, hits in zip(patterns, expected, strict=True):
        assert dna.locate(pattern, **options) == hits
        assert dna.locate(pattern, first=2, **options) == hits[:2]
        assert len(dna.locate(pattern, max_hits=2, **options)) == min(2, len(hits))
        assert dna.count(pattern.encode(), **options) == len(hits)
        assert dna.count(pattern, strand="forward", **options) == sum(h[3] == "+" for h in hits)
        assert dna.count(pattern, prefix=True, **options) == sum(h[1] == 0 for h in hits)
        assert dna.records(pattern, **options) == sorted({hit[0] for hit in hits})
        assert (pattern in dna) == bool(oracle.hits(genome, pattern, 0))
    pairs = list(zip(patterns, expected, strict=True))
    assert dna.count(patterns, **options).tolist() == [len(hits) for hits in expected]
    assert dna.contains(patterns, **options).tolist() == [bool(hits) for hits in expected]
    assert dna.locate(patterns, **options).tolist() == [
        (record, start, end, pattern, k, strand)
        for pattern, hits in pairs
        for record, start, end, strand, k in hits
    ]
    assert dna.records(patterns, **options).tolist() == [
        (pattern, record) for pattern, hits in pairs for record in sorted({h[0] for h in hits})
    ]


@pytest.mark.parametrize(
    "form",
    [
        tuple,
        iter,
        np.array,
        pd.Series,
        lambda patterns: dict(enumerate(patterns)),
        lambda patterns: np.array(patterns, "S"),
        lambda patterns: np.repeat(np.array(patterns, "S"), 2)[::2],
    ],
)
def test_every_form_of_batch(text: Builder, form: Callable[[list[str]], Any]) -> None:
    index = text("banana")
    assert index.count(form(["a", "nana", "x", "an"])).tolist() == [3, 1, 0, 2]
    assert index.locate(form(["x", "na"])).start.tolist() == [2, 4]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_batch_of_many_pieces_keeps_its_order(text: Builder, threads: int) -> None:
    index, patterns = text("banana"), dict(enumerate(["x", "ban", "na"] * 25_000))
    assert index.count(patterns, threads=threads).tolist() == [0, 1, 2] * 25_000
    found = index.records(patterns, threads=threads)
    assert found.pattern.tolist() == [key for key in patterns if key % 3]


def test_tables_go_into_data_frames_even_when_empty(text: Builder) -> None:
    index, columns = text("banana"), ["record", "start", "end", "pattern", "mismatches", "strand"]
    frame = pd.DataFrame(index.locate({"p": "nan"}))
    assert frame.to_dict("records") == [dict(zip(columns, ["a", 2, 5, "p", 0, "+"], strict=True))]
    assert (
        list(pd.DataFrame(index.locate([]))) == list(pd.DataFrame(index.locate(["x"]))) == columns
    )
    assert list(pd.DataFrame(index.locate("nan"))) == list(suftree.Hit._fields)


def test_known_answers(text: Builder) -> None:
    assert [hit.start for hit in text("awyawxawxz").locate("aw")] == [0, 3, 6]
    assert (text("abaaba").count("aba"), text("abaaba").count("aba", suffix=True)) == (2, 1)
    assert text("abab").info()["distinct_substrings"] == 7


def test_text_coordinates_are_bytes_and_any_byte_comes_back(text: Builder) -> None:
    index = text("naïve café", b"\xff\0 x")
    assert index.locate("café") == [("a", 7, 12, "+", 0)]
    assert (index.extract("a", 7, 12), index.extract_bytes("b")) == ("café", b"\xff\0 x")
    assert index.records(index.extract("b")) == ["b"]


def test_patterns_are_cleaned_as_by_the_command() -> None:
    index = suftree.build_from_strings({"r": "TTGAATTCAA"}, "r.stx", alphabet="dna")
    assert index.count(["5'-GAA ttc-3'", "gaauuc\n", "GRATYC"]).tolist() == [1, 1, 1]
    assert index.count("GRATYC", ambiguous="mismatch") == 0


@pytest.mark.parametrize(
    ("patterns", "options", "error", "words"),
    [
        ("PEPTIDE", {}, suftree.QueryError, "protein"),
        ("", {}, suftree.QueryError, "empty"),
        (["ACG", " "], {}, suftree.QueryError, "empty"),
        (np.array([b"ACG", b""]), {}, suftree.QueryError, "empty"),
        (["ACGT", "AC"], {"mismatches": 2}, suftree.QueryError, "pattern 'AC'"),
        (["ACG", None], {}, TypeError, "NoneType"),
        (pd.DataFrame({"tag": ["ACG"]}), {}, TypeError, "column"),
        (np.array([[b"A"]]), {}, ValueError, "dimension"),
        ("ACG", {"strand": "up"}, ValueError, "'forward'"),
        ("ACG", {"mismatches": -1}, ValueError, "at least 0"),
        ("ACG", {"threads": 0}, ValueError, "at least 1"),
        ("ACG", {"first": 1, "max_hits": 1}, ValueError, "not both"),
    ],
)
def test_refusals(
    patterns: list[str], options: dict[str, Any], error: type[Exception], words: str
) -> None:
    index = suftree.build_from_strings({"r": "ACGT"}, "r.stx", alphabet="dna")
    with pytest.raises(error, match=words):
        index.locate(patterns, **options)


def test_text_has_no_reverse_strand(text: Builder) -> None:
    with pytest.raises(suftree.QueryError, match="no reverse strand"):
        text("banana").count("a", strand="both")
