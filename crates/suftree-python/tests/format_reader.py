"""A reader of suftree indexes that follows docs/format.md and uses nothing else of the project."""

import bisect
import hashlib
import struct
import zlib
from pathlib import Path

COUNTS = [
    "symbols",
    "records",
    "leaves",
    "segments",
    "name_bytes",
    "case",
    "uracil",
    "blank",
    "samples",
]


def bits(value):
    return max(1, value.bit_length())


def padded(length):
    return -(-length // 64) * 64


class Reader:
    def __init__(self, path):
        data = Path(path).read_bytes()
        magic, version, crc, length, kind, count = struct.unpack_from("<8sIIQII", data)
        assert (magic, version, length, kind) == (b"\x89STX\r\n\x1a\n", 1, len(data), 0)
        assert zlib.crc32(data[:12] + bytes(4) + data[16 : padded(40 + 24 * count)]) == crc
        table = list(struct.iter_unpack("<IIQQ", data[40 : 40 + 24 * count]))
        self.sections = {number: data[at : at + size] for number, _, at, size in table}
        crcs = [
            zlib.crc32(data[block : min(block + 65536, at + padded(size))])
            for _, _, at, size in table[:-1]
            for block in range(at, at + size, 65536)
        ]
        assert struct.pack(f"<{len(crcs)}I", *crcs) == self.sections[255]

        fields = struct.unpack_from("<IB32s9QQQ16s5B", self.sections[1])
        self.alphabet, self.ignore_case, self.digest = fields[:3]
        self.count = dict(zip(COUNTS, fields[3:12], strict=True))
        width, records = fields[15], self.count["records"]
        self.starts = self.array(2, records + 1, width)
        ends = [0, *self.array(4, 2 * records, bits(self.count["name_bytes"]))]
        self.names = [self.sections[3][ends[2 * i] : ends[2 * i + 1]] for i in range(records)]
        triples = self.array(8, 3 * self.count["segments"], width)
        self.segments = list(zip(triples[::3], triples[1::3], triples[2::3], strict=True))
        self.case = self.array(10, self.count["case"], width)
        self.uracil = self.array(11, self.count["uracil"], width)
        self.blanks = self.array(12, self.count["blank"], width + 8)
        self.leaves = self.array(16, self.count["leaves"], width)
        stored, positions = self.sections[7], range(self.count["symbols"])
        if self.alphabet == 0:
            stored = bytes(b"ACGT"[stored[i // 4] >> (6 - 2 * (i % 4)) & 3] for i in positions)
        self.text = stored[: len(positions)]

    def array(self, section, count, width):
        assert len(self.sections[section]) == -(-count * width // 8) + 8
        number = int.from_bytes(self.sections[section], "little")
        return [number >> (i * width) & ((1 << width) - 1) for i in range(count)]

    def segment(self, position):
        """The segment that holds a position, or None for a blank."""
        place = bisect.bisect_right(self.segments, position, key=lambda segment: segment[1])
        found = self.segments[place : place + 1]
        return found[0] if found and found[0][0] <= position else None

    def letter(self, position):
        letter = self.text[position : position + 1]
        if self.alphabet == 0 and self.segment(position) is None:
            passed = bisect.bisect_right(self.blanks, position * 256 + 255)
            letter = bytes([self.blanks[passed - 1] % 256]) if passed else b"N"
        if letter == b"T" and bisect.bisect_right(self.uracil, position) % 2:
            letter = b"U"
        return letter.swapcase() if bisect.bisect_right(self.case, position) % 2 else letter

    def records(self):
        """Each record's name and letters, as the source spelt them."""
        extents = map(range, self.starts, self.starts[1:])
        letters = [b"".join(map(self.letter, extent)) for extent in extents]
        return list(zip(self.names, letters, strict=True))

    def computed_digest(self):
        digest = hashlib.sha256([b"dna\n", b"protein\n", b"text\n"][self.alphabet])
        for record in self.records():
            for string in record:
                digest.update(struct.pack("<Q", len(string)) + string)
        return digest.digest()

    def find(self, pattern):
        """The record number and the start of each forward occurrence, by bisection."""

        def head(position):
            return self.text[position : min(position + len(pattern), self.segment(position)[1])]

        low = bisect.bisect_left(self.leaves, pattern, key=head)
        high = bisect.bisect_right(self.leaves, pattern, key=head)
        places = [(self.segment(position)[2], position) for position in self.leaves[low:high]]
        return sorted((record, position - self.starts[record]) for record, position in places)
