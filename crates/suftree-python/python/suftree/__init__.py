"""A suffix tree that lives in a file: build it once, then search, compare and analyse.

    index = suftree.build("genome.fa.gz", "genome.stx", alphabet="dna")
    index.count("GAATTC")
    pandas.DataFrame(index.locate(guides, mismatches=2))

Coordinates are 0-based, half-open, within a record and on the forward strand. On a text index they
count bytes of UTF-8, not characters.
"""

from ._build import build, build_from_strings
from ._errors import (
    DamagedIndexError,
    Error,
    IndexFileError,
    InputError,
    InputWarning,
    QueryError,
    UnknownRecordError,
)
from ._index import Index, Info
from ._native import VERSION as _VERSION
from ._search import Hit
from ._tables import Table
from ._tree import Node

__version__: str = _VERSION
__all__ = [
    "DamagedIndexError",
    "Error",
    "Hit",
    "Index",
    "IndexFileError",
    "Info",
    "InputError",
    "InputWarning",
    "Node",
    "QueryError",
    "Table",
    "UnknownRecordError",
    "build",
    "build_from_strings",
]

# Pickles and tracebacks then hold the public names, which outlast the private modules.
for _name in set(__all__) - {"Table"}:
    globals()[_name].__module__ = __name__
