"""The nodes of the suffix tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

from . import _native
from ._arguments import Text, at_least, decoded, encoded
from ._errors import QueryError
from ._tables import Table, rows_of, table

Key: TypeAlias = tuple[int, int, int]

LEAF_COLUMNS = ("record", "start", "lcp")


class Node:
    """The root, an inner node or a leaf. Get one from `Index.root` or `Index.leaf`.

    The tree holds the forward strand and has no terminators: a suffix that is a prefix of another
    hangs from their node by an edge with an empty label. Labels of DNA and protein are in upper
    case. Nodes of one `Index` compare and hash by their place in the tree, and keep it open.
    """

    __slots__ = ("_key", "_reader", "_tree")

    def __init__(self, _reader: _native.Reader, _tree: _native.Tree, _key: Key, /) -> None:
        self._reader, self._tree, self._key = _reader, _tree, _key

    def _at(self, key: Key) -> Node:
        return Node(self._reader, self._tree, key)

    @property
    def is_root(self) -> bool:
        """Whether this is the root."""
        return self.depth == 0

    @property
    def is_leaf(self) -> bool:
        """Whether this is a leaf."""
        return self.leaf_count == 1 and not self.is_root

    @property
    def depth(self) -> int:
        """The string depth: the length of the path label, in bytes."""
        return self._key[2]

    @property
    def leaf_count(self) -> int:
        """The number of leaves below: how often the path label occurs."""
        return self._key[1] - self._key[0]

    def path_label(self, *, limit: int | None = None) -> str:
        """The letters from the root to here, or the first `limit`. A leaf's is a whole suffix."""
        return self._label(0, limit)

    def edge_label(self, *, limit: int | None = None) -> str:
        """The letters from the parent to here, or the first `limit`."""
        return self._label((self.parent() or self).depth, limit)

    def _label(self, start: int, limit: int | None) -> str:
        end = self.depth if limit is None else start + at_least(0, "limit", limit)
        return decoded(self._tree.label(self._key, start, end))

    def children(self) -> list[Node]:
        """Those with an empty edge first, by position, then the others by their first letter."""
        return [self._at(key) for key in self._tree.children(self._key)]

    def child(self, letter: Text, /) -> Node | None:
        """The child whose edge starts with `letter`, which is one byte; None if there is none."""
        letters = encoded(letter)
        if len(letters) != 1:
            raise QueryError(f"{letter!r} has {len(letters)} bytes; step down one byte at a time")
        key = self._tree.child(self._key, letters[0])
        return None if key is None else self._at(key)

    def parent(self) -> Node | None:
        """The parent; None for the root."""
        key = self._tree.parent(self._key)
        return None if key is None else self._at(key)

    def suffix_link(self) -> Node | None:
        """The node whose path label is this one's without its first letter; None for the root."""
        key = self._tree.suffix_link(self._key)
        return None if key is None else self._at(key)

    def lca(self, other: Node, /) -> Node:
        """The lowest common ancestor."""
        if other._reader is not self._reader:
            raise QueryError("the nodes belong to different Index objects; take both from one")
        return self._at(self._tree.lca(self._key, other._key))

    def leaves(self) -> Table:
        """The suffixes below in sorted order, with the columns record, start and lcp.

        `lcp` is the length shared with the suffix before, in the whole tree. The root's leaves are
        thus the suffix array and the LCP array.
        """
        rows = rows_of(self._tree.leaves(self._key), LEAF_COLUMNS)
        return table(self._reader, rows, LEAF_COLUMNS)

    def top_down(self, *, prune: Callable[[Node], bool] | None = None) -> Iterator[Node]:
        """This node and all below it, each before its children.

        A node for which `prune` is true is yielded, but nothing below it.
        """
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            if not node.is_leaf and not (prune and prune(node)):
                stack.extend(reversed(node.children()))

    def bottom_up(self) -> Iterator[Node]:
        """This node and all below it, each after its children."""
        stack = [(self, False)]
        while stack:
            node, is_expanded = stack.pop()
            if is_expanded or node.is_leaf:
                yield node
            else:
                stack.append((node, True))
                stack.extend((child, False) for child in reversed(node.children()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return self._reader is other._reader and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        label = self.path_label(limit=20) + ("..." if self.depth > 20 else "")
        return f"<suftree.Node {label!r}, depth {self.depth}, leaf_count {self.leaf_count}>"
