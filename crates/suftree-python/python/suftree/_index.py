"""An open index."""

import functools
import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, SupportsIndex, TypeAlias, TypedDict, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    Alphabet,
    FilePath,
    Strand,
    Text,
    at_least,
    decoded,
    listed,
    positive_or_none,
    thread_count,
    warn,
)
from ._errors import QueryError
from ._search import Searchable
from ._tables import Numbers, Table, rows_of, table
from ._tree import Node

Names: TypeAlias = Text | Iterable[Text]
Queries: TypeAlias = Text | Iterable[Text] | Mapping[Any, Text] | os.PathLike[str]

SPAN_COLUMNS = ("record", "start", "end", "length")
MATCH_COLUMNS = ("record", "start", "end", "query", "query_start", "query_end", "strand", "length")
MATSTATS_COLUMNS = ("query", "position", "length", "record", "start")
REPEAT_COLUMNS = ("record", "start", "end", "record2", "start2", "end2", "strand", "length")
TANDEM_COLUMNS = ("record", "start", "end", "period", "copies")


class Info(TypedDict):
    """The facts of an index, as `suftree info --json` gives them. Later versions may add keys."""

    alphabet: Alphabet
    ignore_case: bool
    format_version: int
    records: int
    symbols: int
    leaves: int
    inner_nodes: int
    distinct_substrings: int
    longest_repeat: int
    file_bytes: int
    digest: str
    meta: dict[str, str]
    sections: dict[str, int]


class Index(Searchable):
    """An index file, mapped into memory in a time that does not depend on its size.

    Threads may share one. It pickles as its absolute path, so that worker processes map the same
    pages. The file is released when the `Index` and its nodes are gone. Until then it may be
    rebuilt, replaced or deleted, but not changed in place.

    Coordinates are 0-based, half-open, within a record and on the forward strand. On a text index
    they count bytes of UTF-8, not characters. A table is a `numpy.recarray` with the command's
    columns, which `pandas.DataFrame` takes as it is. `threads` defaults to one for each core.
    """

    def __init__(self, path: FilePath) -> None:
        self._path = Path(os.fsdecode(path)).absolute()
        self._reader = _native.Reader(os.fsdecode(path))
        self._tree = _native.Tree(self._reader)

    def __reduce__(self) -> tuple[type["Index"], tuple[str]]:
        return type(self), (str(self._path),)

    def __repr__(self) -> str:
        return f"suftree.Index({str(self._path)!r})"

    @property
    def path(self) -> Path:
        """The absolute path of the file."""
        return self._path

    def info(self) -> Info:
        """The alphabet, the sizes, the digest and the notes."""
        return cast(Info, self._reader.info())

    def record_table(self) -> Table:
        """The records in index order, with the columns record, length, md5 and description."""
        columns = [("record", "O"), ("length", "i8"), ("md5", "O"), ("description", "O")]
        result = np.zeros(self._reader.record_count(), columns)
        for number in range(len(result)):
            length, md5, description = self._reader.details(number)
            result[number] = decoded(self._reader.name(number)), length, md5, decoded(description)
        return result.view(np.recarray)

    def extract(self, record: Text, start: int = 0, end: int | None = None) -> str:
        """A record, or the part from `start` to `end`, as the source spelt it.

        Bytes that are not whole characters of UTF-8 become surrogates, as in `os.fsdecode`.
        """
        return decoded(self.extract_bytes(record, start, end))

    def extract_bytes(self, record: Text, start: int = 0, end: int | None = None) -> bytes:
        """Like `extract`, without decoding."""
        end = None if end is None else _position(end)
        return self._reader.extract(self._reader.number(record), _position(start), end)

    def verify(self, *, deep: bool = False, threads: int | None = None) -> None:
        """Check every byte against its checksum, and raise `DamagedIndexError` at a fault.

        `deep` also proves that the tree is the right one for the text.
        """
        self._reader.verify(deep, thread_count(threads))

    def match(
        self,
        queries: Queries,
        /,
        *,
        mode: Literal["mem", "mum-ref", "mum", "smem"] = "mem",
        min_length: int = 20,
        strand: Strand | None = None,
        threads: int | None = None,
    ) -> Table:
        """The maximal exact matches between queries and the index.

        The columns are record, start, end, query, query_start, query_end, strand and length.

        Args:
            queries: A sequence, several, a mapping of them, or a file as a `pathlib.Path`. The
                `query` column holds the key or the name in the file, or else the number from 0.
            mode: "mem" gives all; "mum-ref" those whose string occurs once in the index; "mum"
                those that also occur once in their query; "smem" those whose query interval lies
                strictly inside no other's.
            min_length: The least length of a match.
            strand: By default both on DNA, and forward on the other alphabets.
        """
        sweeps, least = self._sweeps(threads), at_least(1, "min_length", min_length)
        letters, names = _read(sweeps, queries)
        return self._table(sweeps.matches(letters, mode, least, strand), MATCH_COLUMNS, names)

    def matstats(self, queries: Queries, /, *, threads: int | None = None) -> Table:
        """For every query position, the longest forward match from there and one place of it.

        The columns are query, position, length, record and start. Where the length is 0, the record
        is None and the start is -1. `queries` is as for `match`.
        """
        sweeps = self._sweeps(threads)
        letters, names = _read(sweeps, queries)
        return self._table(sweeps.matstats(letters), MATSTATS_COLUMNS, names)

    def lcs(
        self,
        queries: Queries | None = None,
        /,
        *,
        min_records: int | None = None,
        records: Iterable[Text] | None = None,
        threads: int | None = None,
    ) -> Table:
        """The longest string common to all records, to any `min_records`, or to those named.

        Each record that holds it has a row for its first place: record, start, end and length.
        With `queries`, it is their longest forward matches instead, in the columns of `match`.
        """
        if sum(given is not None for given in (queries, min_records, records)) > 1:
            raise ValueError("give only one of queries, min_records and records")
        sweeps = self._sweeps(threads)
        if queries is not None:
            letters, names = _read(sweeps, queries)
            return self._table(sweeps.longest_matches(letters), MATCH_COLUMNS, names)
        records = [records] if isinstance(records, Text) else records
        numbers = None if records is None else [self._reader.number(name) for name in records]
        least = positive_or_none("min_records", min_records)
        return self._table(sweeps.longest_common(least, numbers), SPAN_COLUMNS)

    def repeats(
        self,
        *,
        min_length: int | None = None,
        strand: Strand | None = None,
        longest: bool = False,
        supermaximal: bool = False,
        threads: int | None = None,
    ) -> Table:
        """The maximal repeated pairs: record, start, end, record2, start2, end2, strand and length.

        The strand of an inverted repeat is "-". `longest` keeps the longest pairs, and
        `supermaximal` those inside no longer repeat. `min_length` is 20, or 1 with `longest`.
        """
        least = positive_or_none("min_length", min_length)
        rows = self._sweeps(threads).repeats(least, strand, longest, supermaximal)
        return self._table(rows, REPEAT_COLUMNS)

    def tandems(self, *, min_length: int = 20, threads: int | None = None) -> Table:
        """The maximal runs of two or more whole copies: record, start, end, period and copies."""
        rows = self._sweeps(threads).tandems(at_least(1, "min_length", min_length))
        return self._table(rows, TANDEM_COLUMNS)

    def palindromes(
        self,
        *,
        min_length: int | None = None,
        mirror: bool = False,
        longest: bool = False,
        threads: int | None = None,
    ) -> Table:
        """The longest palindrome around each centre: record, start, end and length.

        On DNA it equals its reverse complement; with `mirror`, and on the other alphabets, its
        reverse. `longest` keeps the longest. `min_length` is 20, or 1 with `longest`.
        """
        least = positive_or_none("min_length", min_length)
        return self._table(self._sweeps(threads).palindromes(least, mirror, longest), SPAN_COLUMNS)

    @overload
    def lce(self, record: Text, position: int, record2: Text, position2: int) -> int: ...
    @overload
    def lce(
        self, record: Names, position: ArrayLike, record2: Names, position2: ArrayLike
    ) -> Numbers: ...
    def lce(
        self, record: Names, position: ArrayLike, record2: Names, position2: ArrayLike
    ) -> int | Numbers:
        """How far the suffixes at two places agree: their longest common extension.

        Any argument may be a column. They are then broadcast together, and give an array.
        """
        columns = (
            self._numbers(record),
            _positions(position),
            self._numbers(record2),
            _positions(position2),
        )
        pairs = np.stack(np.broadcast_arrays(*columns), axis=-1)
        lengths = np.frombuffer(self._reader.lce(pairs.tobytes()), np.int64)
        return int(lengths[0]) if pairs.ndim == 1 else lengths.reshape(pairs.shape[:-1])

    def root(self) -> Node:
        """The root of the suffix tree."""
        return Node(self._reader, self._tree, self._tree.root())

    def leaf(self, record: Text, position: int) -> Node | None:
        """The leaf of the suffix that starts at a place; None at a blank or the record's end."""
        key = self._tree.leaf_at(self._reader.number(record), _position(position))
        return None if key is None else Node(self._reader, self._tree, key)

    def _sweeps(self, threads: int | None) -> _native.Sweeps:
        return _native.Sweeps(self._reader, thread_count(threads))

    def _table(
        self, rows: bytearray, columns: Sequence[str], names: Sequence[object] | None = None
    ) -> Table:
        return table(self._reader, rows_of(rows, columns), columns, names)

    def _numbers(self, names: Names) -> Numbers:
        if isinstance(names, Text):
            return np.array(self._reader.number(names), np.int64)
        return np.fromiter(map(functools.cache(self._reader.number), names), np.int64)


def _read(sweeps: _native.Sweeps, queries: Queries) -> tuple[list[Text], Sequence[object] | None]:
    """The letters of each query, and their names if they have any."""
    if isinstance(queries, os.PathLike):
        names, letters, notices = sweeps.read_queries(os.fsdecode(queries))
        warn(notices, frames_to_caller=2)
        return list(letters), [decoded(name) for name in names]
    if isinstance(queries, Mapping):
        return list(queries.values()), list(queries)
    return [queries] if isinstance(queries, Text) else listed(queries), None


def _position(position: SupportsIndex) -> int:
    number = operator.index(position)
    if number < 0:
        raise QueryError(f"the position {number} is negative; positions count from 0")
    return number


def _positions(positions: ArrayLike) -> Numbers:
    array = np.asarray(positions)
    if array.size:
        _position(array.min())
    return array.astype(np.int64, copy=False)
