"""Time the Python module's batch count, for `cargo xtask bench python`.

usage: python_count.py INDEX PATTERNS.fa

Prints the median seconds of three rounds, then each pattern's count.
"""

import statistics
import sys
import time
from pathlib import Path

import suftree


def main() -> None:
    index = suftree.Index(sys.argv[1])
    patterns = Path(sys.argv[2]).read_text().splitlines()[1::2]
    seconds: list[float] = []
    for _ in range(3):
        start = time.perf_counter()
        counts = index.count(patterns, strand="forward", threads=1)
        seconds.append(time.perf_counter() - start)
    print(statistics.median(seconds))
    print("\n".join(map(str, counts.tolist())))


if __name__ == "__main__":
    main()
