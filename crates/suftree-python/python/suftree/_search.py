"""The part of `Index` that searches for patterns."""
# mypy: disable-error-code="overload-overlap"

import sys
from typing import Literal, NamedTuple, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Strand, Text, at_least, decoded, positive_or_none, thread_count
from ._batch import Batch, Patterns
from ._tables import STRANDS, Numbers, Table, rows_of, table

Ambiguous: TypeAlias = Literal["set", "mismatch"]

HIT_COLUMNS = ("record", "start", "end", "pattern", "mismatches", "strand")
RECORD_COLUMNS = ("pattern", "record")


class Hit(NamedTuple):
    """One occurrence of a pattern: 0-based and half-open, on the forward strand of `record`."""

    record: str
    start: int
    end: int
    strand: str
    mismatches: int


class Searchable:
    """The search methods of `Index`."""

    _reader: _native.Reader

    def _search(
        self,
        mismatches: int,
        strand: Strand | None,
        ambiguous: Ambiguous,
        anchors: tuple[bool, bool],
        threads: int | None,
    ) -> _native.Search:
        allowed, cores = at_least(0, "mismatches", mismatches), thread_count(threads)
        return _native.Search(self._reader, strand, allowed, ambiguous, anchors, cores)

    # A str is also an iterable of str, so each pair of overloads overlaps; the first one wins.
    @overload
    def count(
        self,
        patterns: Text,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> int: ...
    @overload
    def count(
        self,
        patterns: Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> Numbers: ...
    def count(
        self,
        patterns: Text | Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> int | Numbers:
        """The number of hits of one pattern, or an array of that for each of many.

        Overlapping hits all count. A pattern that is its own reverse complement counts once.

        Args:
            patterns: A `str` or `bytes`; or an iterable, a mapping or a NumPy array of them.
            mismatches: The most substitutions. It must be below each pattern's length.
            strand: By default both on DNA, and forward on the other alphabets.
            ambiguous: An IUPAC code in DNA stands for its "set" of bases, or costs a "mismatch".
            prefix: Keep only hits that start where their record starts.
            suffix: Keep only hits that end where their record ends.
            threads: By default, one for each core.
        """
        search = self._search(mismatches, strand, ambiguous, (prefix, suffix), threads)
        if isinstance(patterns, Text):
            return int.from_bytes(search.count([patterns], None), sys.byteorder)
        return Batch(patterns, mismatches, threads).counts(search, None)

    @overload
    def contains(
        self,
        patterns: Text,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> bool: ...
    @overload
    def contains(
        self,
        patterns: Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> NDArray[np.bool_]: ...
    def contains(
        self,
        patterns: Text | Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> bool | NDArray[np.bool_]:
        """Whether a pattern has a hit, or an array of that. It stops at the first hit.

        The arguments are those of `count`.
        """
        search = self._search(mismatches, strand, ambiguous, (prefix, suffix), threads)
        if isinstance(patterns, Text):
            return any(search.count([patterns], 1))
        return Batch(patterns, mismatches, threads).counts(search, 1) > 0

    def __contains__(self, pattern: Text, /) -> bool:
        """Whether `pattern` has an exact hit, on either strand of DNA."""
        return any(self._search(0, None, "set", (False, False), 1).count([pattern], 1))

    @overload
    def locate(
        self,
        patterns: Text,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        max_hits: int | None = None,
        first: int | None = None,
        threads: int | None = None,
    ) -> list[Hit]: ...
    @overload
    def locate(
        self,
        patterns: Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        max_hits: int | None = None,
        first: int | None = None,
        threads: int | None = None,
    ) -> Table: ...
    def locate(
        self,
        patterns: Text | Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        max_hits: int | None = None,
        first: int | None = None,
        threads: int | None = None,
    ) -> list[Hit] | Table:
        """The hits of one pattern as a list of `Hit`, or those of many as a table.

        The columns are record, start, end, pattern, mismatches and strand, in order of pattern,
        record, start and strand. `pattern` holds the pattern as given, or its key in a mapping.
        `max_hits` keeps any so many hits of each pattern, and `first` the first so many. The other
        arguments are those of `count`.
        """
        search = self._search(mismatches, strand, ambiguous, (prefix, suffix), threads)
        if max_hits is not None and first is not None:
            raise ValueError("give max_hits or first, not both")
        limits = positive_or_none("max_hits", max_hits), positive_or_none("first", first)
        if isinstance(patterns, Text):
            hits = rows_of(search.locate([patterns], *limits), HIT_COLUMNS).tolist()
            names = {n: decoded(self._reader.name(n)) for n in {hit[0] for hit in hits}}
            return [Hit(names[r], start, end, STRANDS[s], k) for r, start, end, _, k, s in hits]
        batch = Batch(patterns, mismatches, threads)
        rows = batch.rows(lambda piece: search.locate(piece, *limits), HIT_COLUMNS)
        return table(self._reader, rows, HIT_COLUMNS, batch.names)

    @overload
    def records(
        self,
        patterns: Text,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> list[str]: ...
    @overload
    def records(
        self,
        patterns: Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> Table: ...
    def records(
        self,
        patterns: Text | Patterns,
        /,
        *,
        mismatches: int = 0,
        strand: Strand | None = None,
        ambiguous: Ambiguous = "set",
        prefix: bool = False,
        suffix: bool = False,
        threads: int | None = None,
    ) -> list[str] | Table:
        """The names of the records that hold a pattern, in index order, or a table for many.

        The columns are pattern and record. The arguments are those of `count`.
        """
        search = self._search(mismatches, strand, ambiguous, (prefix, suffix), threads)
        if isinstance(patterns, Text):
            found = rows_of(search.records([patterns]), RECORD_COLUMNS).tolist()
            return [decoded(self._reader.name(record)) for _, record in found]
        batch = Batch(patterns, mismatches, threads)
        rows = batch.rows(search.records, RECORD_COLUMNS)
        return table(self._reader, rows, RECORD_COLUMNS, batch.names)
