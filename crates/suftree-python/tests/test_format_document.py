"""The format document is enough to read the frozen indexes."""

from pathlib import Path

import pytest
from format_reader import Reader

FIXTURES = Path(__file__).parents[3] / "fixtures" / "format-1"


def fasta(name):
    records = [record.split(b"\n") for record in (FIXTURES / name).read_bytes().split(b">")[1:]]
    return [(lines[0].split()[0], b"".join(lines[1:])) for lines in records]


def source(name):
    if name != "text":
        return fasta(f"{name}.fa")
    return [(file.encode(), (FIXTURES / file).read_bytes()) for file in ("first.txt", "second.txt")]


@pytest.mark.parametrize("name", ["dna", "protein", "text"])
def test_records_and_patterns(name):
    reader, records = Reader(FIXTURES / f"{name}.stx"), source(name)
    assert reader.records() == records
    assert reader.computed_digest() == reader.digest

    texts = [letters if name == "text" else letters.upper() for _, letters in records]
    texts = [text.replace(b"U", b"T") if name == "dna" else text for text in texts]
    pattern = texts[0][20:24]
    expected = [
        (record, start)
        for record, text in enumerate(texts)
        for start in range(len(text))
        if text.startswith(pattern, start)
    ]
    assert expected
    assert reader.find(pattern) == expected


def test_folded_text_keeps_its_spelling():
    reader = Reader(FIXTURES / "folded.stx")
    assert reader.ignore_case
    assert reader.computed_digest() == reader.digest
