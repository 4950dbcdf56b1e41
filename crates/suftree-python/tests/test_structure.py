import itertools
import random
from collections.abc import Callable
from pathlib import Path

import numpy as np
import oracle
import pytest

import suftree

Builder = Callable[..., suftree.Index]


def test_matches_equal_brute_force(
    dna: suftree.Index, genome: dict[str, str], rng: random.Random
) -> None:
    query = "".join(rng.choices("ACGT", k=60))
    expected = []
    for name, letters in genome.items():
        for i, j, n in oracle.maximal_matches(letters, query, 4):
            expected.append((name, i, i + n, "q", j, j + n, "+", n))
        for i, j, n in oracle.maximal_matches(letters, oracle.reverse_complement(query), 4):
            expected.append((name, i, i + n, "q", 60 - j - n, 60 - j, "-", n))
    assert sorted(dna.match({"q": query}, min_length=4).tolist()) == sorted(expected)
    Path("q.fa").write_text(f">q\n{query}\n")
    assert sorted(dna.match(Path("q.fa"), min_length=4).tolist()) == sorted(expected)
    unique = [m for m in expected if dna.count(genome[m[0]][m[1] : m[2]], strand="forward") == 1]
    assert sorted(dna.match({"q": query}, min_length=4, mode="mum-ref").tolist()) == sorted(unique)
    with pytest.raises(suftree.QueryError, match="query 1: 'P' at position 0"):
        dna.match([query, "PEPTIDE"])


def test_matstats_equal_brute_force(dna: suftree.Index, genome: dict[str, str]) -> None:
    query = "GATTACANTTAACCGGT"
    suffixes = [letters[i:] for letters in genome.values() for i in range(len(letters))]
    rows = dna.matstats(query).tolist()
    assert [row[:2] for row in rows] == [(0, position) for position in range(len(query))]
    for _, position, length, record, start in rows:
        assert length == max(oracle.agreement(query[position:], suffix) for suffix in suffixes)
        if length:
            assert dna.extract(record, start, start + length) == query[position:][:length]
        else:
            assert (record, start) == (None, -1)


def test_repeats_equal_brute_force(dna: suftree.Index, genome: dict[str, str]) -> None:
    expected = [
        (a, i, i + n, b, j, j + n, "+", n)
        for a, b in itertools.combinations_with_replacement(genome, 2)
        for i, j, n in oracle.maximal_matches(genome[a], genome[b], 5)
        if (a, i) < (b, j)
    ]
    assert sorted(dna.repeats(min_length=5, strand="forward").tolist()) == sorted(expected)
    assert set(dna.repeats(longest=True, strand="forward").length) == {max(r[7] for r in expected)}


def test_lce_equals_brute_force(dna: suftree.Index, genome: dict[str, str]) -> None:
    expected = [oracle.agreement(genome["chr1"][i:], genome["chr2"][7:]) for i in range(151)]
    assert dna.lce("chr1", np.arange(151), ["chr2"] * 151, 7).tolist() == expected
    assert [dna.lce("chr1", i, "chr2", 7) for i in range(151)] == expected
    for position in (-1, 152):
        with pytest.raises(suftree.QueryError):
            dna.lce("chr1", position, "chr2", 0)
    with pytest.raises(TypeError):
        dna.lce("chr1", [1.5], "chr2", 0)


def test_known_answers(text: Builder) -> None:
    assert text("boog", "ogre").lcs().tolist() == [("a", 2, 4, 2), ("b", 0, 2, 2)]
    index = text("xabxa", "babxba", "zz")
    assert index.lcs().tolist() == []
    expected = [("a", 1, 4, 3), ("b", 1, 4, 3)]
    assert index.lcs(min_records=2).tolist() == index.lcs(records=["a", "b"]).tolist() == expected
    assert text("abaaba").lcs("bbaa").tolist() == [("a", 1, 4, 0, 1, 4, "+", 3)]
    index = text("banana")
    assert index.tandems(min_length=4).tolist() == [("a", 1, 6, 2, 2)]
    assert index.palindromes(longest=True).tolist() == [("a", 1, 6, 5)]
    assert index.repeats(min_length=1, supermaximal=True).tolist() == [
        ("a", 1, 4, "a", 3, 6, "+", 3)
    ]
    assert index.root().leaves().start.tolist() == [5, 3, 1, 0, 4, 2]
    assert text("mississippi").root().leaves().lcp.tolist() == [0, 1, 1, 4, 0, 0, 1, 0, 2, 1, 3]


def test_palindromes_of_dna() -> None:
    index = suftree.build_from_strings({"r": "GAATTCNACGCA"}, "r.stx", alphabet="dna")
    assert index.palindromes(min_length=5).tolist() == [("r", 0, 6, 6)]
    assert index.palindromes(min_length=5, mirror=True).tolist() == [("r", 7, 12, 5)]


def test_nodes_equal_brute_force(
    dna: suftree.Index, genome: dict[str, str], rng: random.Random
) -> None:
    suffixes = {
        (name, i): letters[i:].split("N")[0]
        for name, letters in genome.items()
        for i in range(len(letters))
        if letters[i] != "N"
    }
    nodes = list(dna.root().top_down())
    assert len(set(nodes)) == len(suffixes) + dna.info()["inner_nodes"]
    assert {dna.leaf(*place) for place in suffixes} == {node for node in nodes if node.is_leaf}
    order = {node: number for number, node in enumerate(dna.root().bottom_up())}
    assert set(order) == set(nodes)
    for node in nodes:
        label, link, other = node.path_label(), node.suffix_link(), rng.choice(nodes)
        assert node.depth == len(label)
        assert node.lca(other).depth == oracle.agreement(label, other.path_label())
        assert link is None if node.is_root else link and link.path_label() == label[1:]
        if not node.is_leaf:
            below = {place for place, suffix in suffixes.items() if suffix.startswith(label)}
            assert {(leaf.record, leaf.start) for leaf in node.leaves()} == below
        for child in node.children():
            edge = child.edge_label()
            assert (child.parent(), child.path_label()) == (node, label + edge)
            assert not edge or node.child(edge[0]) == child
            assert order[child] < order[node]


def test_walks_prune_and_go_deep(text: Builder) -> None:
    top = text("banana").root().top_down(prune=lambda node: node.depth > 0)
    assert [node.path_label() for node in top] == ["", "a", "banana", "na"]
    assert sum(node.is_leaf for node in text("a" * 3000).root().bottom_up()) == 3000
    with pytest.raises(suftree.QueryError, match="different"):
        text("ab").root().lca(text("ab").root())
    with pytest.raises(suftree.QueryError, match="2 bytes"):
        text("é").root().child("é")
