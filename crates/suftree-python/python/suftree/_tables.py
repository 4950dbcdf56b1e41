"""The native module's rows of numbers as NumPy record arrays."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import decoded
from ._native import Reader

Table: TypeAlias = np.recarray[Any, Any]
Numbers: TypeAlias = NDArray[np.int64]

STRANDS = ("+", "-")


def rows_of(memory: bytearray, columns: Sequence[str]) -> Numbers:
    return np.frombuffer(memory, np.int64).reshape(-1, len(columns))


def named(numbers: Numbers, name: Callable[[int], object]) -> NDArray[np.object_]:
    """Each number's name, made once for all its rows unless they are few. -1 stands for None."""
    largest = int(numbers.max(initial=0))
    if largest < 4 * len(numbers):
        # Marking the numbers in use saves a sort. The extra last slot is that of -1.
        used = np.zeros(largest + 2, bool)
        used[numbers] = True
        distinct = np.flatnonzero(used[:-1])
        names = np.empty(largest + 2, object)
        names[distinct] = np.fromiter(map(name, distinct.tolist()), object, len(distinct))
        return names[numbers]
    each = (None if number < 0 else name(number) for number in numbers.tolist())
    return np.fromiter(each, object, len(numbers))


def table(
    reader: Reader, rows: Numbers, columns: Sequence[str], labels: Sequence[object] | None = None
) -> Table:
    """Puts names for the numbers of records and strands, and `labels` for patterns or queries."""

    def record_name(number: int) -> str:
        return decoded(reader.name(number))

    names: dict[str, Callable[[int], object]] = {
        "record": record_name,
        "record2": record_name,
        "strand": STRANDS.__getitem__,
    }
    if labels is not None:
        names["pattern"] = names["query"] = labels.__getitem__
    result = np.zeros(len(rows), [(c, object if c in names else np.int64) for c in columns])
    for column, numbers in zip(columns, rows.T, strict=True):
        result[column] = named(numbers, names[column]) if column in names else numbers
    return result.view(np.recarray)
