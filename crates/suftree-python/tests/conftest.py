import random
from collections.abc import Callable
from pathlib import Path

import pytest

import suftree


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def text() -> Callable[..., suftree.Index]:
    """Builds a text index whose records are named a, b and so on."""
    return lambda *texts: suftree.build_from_strings(
        zip("abcd", texts, strict=False), "text.stx", alphabet="text"
    )


@pytest.fixture(params=range(3))
def rng(request: pytest.FixtureRequest) -> random.Random:
    return random.Random(request.param)


@pytest.fixture
def genome(rng: random.Random) -> dict[str, str]:
    lengths = {"chr1": 150, "chr2": 90, "plasmid": 40}
    return {
        name: "".join(rng.choices("ACGTN", [9, 5, 5, 9, 1], k=k)) for name, k in lengths.items()
    }


@pytest.fixture
def dna(genome: dict[str, str]) -> suftree.Index:
    return suftree.build_from_strings(genome, "dna.stx", alphabet="dna")
