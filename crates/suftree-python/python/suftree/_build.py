"""Building an index from files or from strings."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, TypeAlias

from . import _native
from ._arguments import Alphabet, FilePath, Text, encoded, positive_or_none, thread_count, warn
from ._errors import InputError
from ._index import Index

Algorithm: TypeAlias = Literal["sort", "dc3", "ukkonen"]
Records: TypeAlias = Mapping[str, Text] | Mapping[bytes, Text] | Iterable[tuple[Text, Text]]


def build(
    paths: FilePath | Iterable[FilePath],
    output: FilePath,
    *,
    alphabet: Alphabet | Literal["auto"] = "auto",
    lines: bool = False,
    ignore_case: bool = False,
    encoding: str | None = None,
    raw: bool = False,
    memory: int | None = None,
    meta: Mapping[str, str] | None = None,
    algorithm: Algorithm = "sort",
    threads: int | None = None,
) -> Index:
    """Index FASTA, FASTQ or text files, plain or compressed, and open the result.

    The file is the one that `suftree build` writes. It appears only when it is whole: after an
    error or Ctrl-C, whatever stood at `output` is untouched. Each guess or repair is an
    `InputWarning`.

    Args:
        paths: A file or a folder, or several.
        output: The file to write. It must not be an input, or lie in an input folder.
        alphabet: What the letters mean; "text" takes any file as text.
        lines: Make each line of a text a record, named FILE:LINE.
        ignore_case: Let a text match whatever its ASCII case, as DNA and protein always do.
        encoding: That of files without a byte-order mark, such as "windows-1252".
        raw: Keep the bytes of a text, without decoding.
        memory: The most bytes of memory for the build; by default, what is free.
        meta: Notes to store, such as {"assembly": "GRCh38"}.
        algorithm: How the suffixes are sorted. All give the same file.
        threads: By default, one for each core.
    """
    if isinstance(paths, Mapping):
        raise TypeError("build takes paths; give names and sequences to build_from_strings")
    several = [paths] if isinstance(paths, str | bytes | os.PathLike) else paths
    files = [os.fsdecode(path) for path in several]
    builder = _builder(output, ignore_case, memory, meta, algorithm, threads)
    chosen = None if alphabet == "auto" else alphabet
    warn(builder.read_files(files, chosen, lines, encoding, raw), frames_to_caller=1)
    builder.write()
    return Index(output)


def build_from_strings(
    records: Records,
    output: FilePath,
    *,
    alphabet: Alphabet,
    ignore_case: bool = False,
    memory: int | None = None,
    meta: Mapping[str, str] | None = None,
    algorithm: Algorithm = "sort",
    threads: int | None = None,
) -> Index:
    """Index a mapping from name to sequence, or pairs of the two, and open the result.

    Pairs are taken one at a time, so they may come from a generator. Nothing is guessed or
    repaired: `alphabet` is required, names must differ, and a sequence of DNA or protein holds its
    letters alone. A `str` is indexed as UTF-8. The other options are those of `build`.
    """
    builder = _builder(output, ignore_case, memory, meta, algorithm, threads)
    builder.read_strings(_pairs(records), alphabet)
    builder.write()
    return Index(output)


def _builder(
    output: FilePath,
    ignore_case: bool,
    memory: int | None,
    meta: Mapping[str, str] | None,
    algorithm: Algorithm,
    threads: int | None,
) -> _native.Builder:
    path, notes = os.fsdecode(output), dict(meta or {})
    if path == "-":
        raise InputError("an index cannot go to standard output; give the path of a file")
    if "" in notes:
        raise ValueError("a key of meta is empty; give one such as 'assembly'")
    memory = positive_or_none("memory", memory)
    return _native.Builder(path, ignore_case, memory, notes, algorithm, thread_count(threads))


def _pairs(records: Records) -> Iterator[tuple[Text, Text]]:
    seen: set[bytes] = set()
    for pair in records.items() if isinstance(records, Mapping) else records:
        if isinstance(pair, str | bytes):
            raise TypeError("give each sequence a name: a mapping, or pairs of name and sequence")
        name, sequence = pair
        if not name or encoded(name) in seen:
            raise InputError(f"the name {name!r} is empty or repeated; give each record its own")
        seen.add(encoded(name))
        yield name, sequence
