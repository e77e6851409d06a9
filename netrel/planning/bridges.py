"""Bridges, and the nodes beyond each, from one depth-first search with Tarjan's low points."""

from typing import NamedTuple

import numpy as np

from netrel.jit import Ints, bare_kernel
from netrel.topology import Incidence


class Bridges(NamedTuple):
    """Beyond the bridge ``link[i]`` lie the nodes order[start[i]:start[i] + size[i]]."""

    link: Ints
    start: Ints
    size: Ints
    order: Ints


class _Tree(NamedTuple):
    order: Ints
    place: Ints  # In ``order``; -1 until the node is found.
    low: Ints  # The earliest place that a link from the node's subtree leads back to.
    size: Ints
    parent: Ints
    via: Ints
    slot: Ints  # The next of the node's links to follow.


@bare_kernel
def _grow(graph: Incidence, tree: _Tree) -> None:
    found = 0
    for top in range(len(tree.order)):
        node = top if tree.place[top] < 0 else -1
        while node >= 0:
            if tree.place[node] < 0:
                tree.order[found], tree.slot[node] = node, graph.start[node]
                tree.place[node] = tree.low[node] = found
                found += 1
            slot = tree.slot[node]
            if slot == graph.start[node + 1]:
                tree.size[node], child = found - tree.place[node], node
                node = tree.parent[child]
                if node >= 0:
                    tree.low[node] = min(tree.low[node], tree.low[child])
                continue
            tree.slot[node] += 1
            other = graph.neighbour[slot]
            if tree.place[other] < 0:
                tree.parent[other], tree.via[other] = node, graph.link[slot]
                node = other
            elif graph.link[slot] != tree.via[node]:
                tree.low[node] = min(tree.low[node], tree.place[other])


def find_bridges(graph: Incidence) -> Bridges:
    tree = _Tree(*np.full((len(_Tree._fields), len(graph.start) - 1), -1, np.int32))
    _grow(graph, tree)
    beyond = (tree.via >= 0) & (tree.low == tree.place)
    return Bridges(tree.via[beyond], tree.place[beyond], tree.size[beyond], tree.order)
