"""The types and checks that arguments share."""

import operator
import os
import warnings
from collections.abc import Iterable
from typing import Literal, SupportsIndex, TypeAlias

from ._errors import InputWarning

Text: TypeAlias = str | bytes
FilePath: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Alphabet: TypeAlias = Literal["dna", "protein", "text"]
Strand: TypeAlias = Literal["both", "forward", "reverse"]


def decoded(letters: bytes) -> str:
    """Bytes that are not UTF-8 become surrogates, which every argument turns back into them."""
    return letters.decode("utf-8", "surrogateescape")


def encoded(text: Text) -> bytes:
    return text.encode("utf-8", "surrogateescape") if isinstance(text, str) else text


def listed(strings: Iterable[Text]) -> list[Text]:
    """A data frame is refused: iterating over one gives its headings, which might well be found."""
    if hasattr(strings, "columns"):
        raise TypeError("give one column of a data frame, not the whole frame")
    return strings if isinstance(strings, list) else list(strings)


def at_least(least: int, option: str, value: SupportsIndex) -> int:
    number = operator.index(value)
    if number < least:
        raise ValueError(f"{option} must be at least {least}, not {number}")
    return number


def positive_or_none(option: str, value: int | None) -> int | None:
    return None if value is None else at_least(1, option, value)


def thread_count(threads: int | None) -> int:
    """The libraries take 0 for all cores."""
    return positive_or_none("threads", threads) or 0


def warn(notices: list[str], *, frames_to_caller: int) -> None:
    for notice in notices:
        warnings.warn(notice, InputWarning, stacklevel=frames_to_caller + 2)
