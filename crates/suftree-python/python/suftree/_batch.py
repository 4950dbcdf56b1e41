"""Many patterns, cut into the pieces that the native module takes."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Text, listed
from ._tables import Numbers, rows_of

Patterns: TypeAlias = Iterable[Text] | Mapping[Any, Text]
Piece: TypeAlias = list[Text] | tuple[bytes, int]

# Patterns for each thread in one native call: few enough to stay in the cache while they are
# checked and searched, and for Ctrl-C to be heard between calls.
EXACT_PIECE = 1 << 13
INEXACT_PIECE = 1 << 9


class Batch:
    """Patterns and their names, handed to the native module a piece at a time."""

    def __init__(self, patterns: Patterns, mismatches: int, threads: int | None) -> None:
        self.patterns: list[Text] | NDArray[np.bytes_]
        if isinstance(patterns, np.ndarray):
            if patterns.ndim != 1:
                raise ValueError(f"give patterns in an array of one dimension, not {patterns.ndim}")
            self.patterns = patterns if patterns.dtype.kind == "S" else patterns.tolist()
        else:
            self.patterns = listed(patterns.values() if isinstance(patterns, Mapping) else patterns)
        self.names: Any = list(patterns) if isinstance(patterns, Mapping) else self.patterns
        cores = threads or os.cpu_count() or 1
        self.size = INEXACT_PIECE if mismatches else EXACT_PIECE
        # Each call starts its threads anew, which larger pieces pay for.
        self.size *= 1 if cores == 1 else 4 * cores

    def pieces(self) -> Iterator[tuple[int, Piece]]:
        """An empty batch has one empty piece, so that its options are still checked."""
        for start in range(0, len(self.patterns) or 1, self.size):
            piece = self.patterns[start : start + self.size]
            yield start, piece if isinstance(piece, list) else (piece.tobytes(), piece.itemsize)

    def counts(self, search: _native.Search, max_hits: int | None) -> Numbers:
        counts = np.empty(len(self.patterns), np.int64)
        for start, piece in self.pieces():
            counts[start : start + self.size] = np.frombuffer(
                search.count(piece, max_hits), np.int64
            )
        return counts

    def rows(self, answer: Callable[[Piece], bytearray], columns: Sequence[str]) -> Numbers:
        parts = []
        for start, piece in self.pieces():
            parts.append(rows_of(answer(piece), columns))
            parts[-1][:, columns.index("pattern")] += start
        return parts[0] if len(parts) == 1 else np.concatenate(parts)
