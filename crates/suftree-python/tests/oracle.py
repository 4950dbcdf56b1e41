"""Answers by brute force, on DNA in upper case whose only blank is N."""

from collections.abc import Iterator


def reverse_complement(letters: str) -> str:
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def agreement(a: str, b: str) -> int:
    length = 0
    while length < min(len(a), len(b)) and a[length] == b[length] != "N":
        length += 1
    return length


def hits(genome: dict[str, str], pattern: str, most: int) -> list[tuple[str, int, int, str, int]]:
    strands = {reverse_complement(pattern): "-", pattern: "+"}
    found = []
    for name, letters in genome.items():
        for start in range(len(letters) - len(pattern) + 1):
            window = letters[start : start + len(pattern)]
            for oriented, strand in reversed(strands.items()):
                mismatches = sum(a != b for a, b in zip(window, oriented, strict=True))
                if mismatches <= most and "N" not in window:
                    found.append((name, start, start + len(pattern), strand, mismatches))
    return found


def maximal_matches(a: str, b: str, least: int) -> Iterator[tuple[int, int, int]]:
    """The start in each string, and the length."""
    for i in range(len(a)):
        for j in range(len(b)):
            length = agreement(a[i:], b[j:])
            if length >= least and not (i and j and a[i - 1] == b[j - 1] != "N"):
                yield i, j, length
