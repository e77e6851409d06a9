"""Kernels that send demands along fewest-hop paths over the parts that are up.

Encoding. A *state* is a row of flags, true for each part that is down: the links, then the nodes.
A link has a *slot* at each of its ends, which stands for the traffic that arrives at that end.
Demands are grouped by target. A breadth-first search from the target lists the slots that lead one
hop closer to it, nearest first; read backwards, that list hands each node's traffic on after all
of it has arrived. A slot that does not work leads back to its own node, so the search ignores it
without a test. Indices are unsigned, which spares Numba's check for negative ones.

A failure lengthens paths and never shortens one. So a target whose traffic crosses no failed part
keeps the routes that it has with everything up, and those are looked up in `KnownRoutes`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netrel.jit import Bools, Floats, inline, kernel

Indices = NDArray[np.uint32]

_UNREACHED = np.uint32(2**32 - 1)


class Graph(NamedTuple):
    """Node v has the slots from first[v] to first[v + 1]. The other arrays have a value a slot."""

    first: Indices
    node: Indices
    neighbour: Indices
    link: Indices
    queue: Indices


class Demands(NamedTuple):
    """target[t] receives rate[d] from sender[d], for each d from first[t] to first[t + 1]."""

    target: Indices
    first: Indices
    sender: Indices
    rate: Floats


class KnownRoutes(NamedTuple):
    """With everything up, target t puts flow[k] on slot[k], for k from first[t] to first[t + 1].

    A target with no entries is always routed afresh.
    """

    first: Indices
    slot: Indices
    flow: Floats


class Scratch(NamedTuple):
    """Working space: ``reaches``, ``trail`` and ``flow`` have a value a slot, the rest a node."""

    reaches: Indices
    trail: Indices
    flow: Floats
    hops: Indices
    waiting: Indices
    ways: Indices
    through: Floats


class Routed(NamedTuple):
    """A row a state: the packets a second in each queue, and those that have no path."""

    loads: Floats
    lost: Floats


def new_scratch(graph: Graph) -> Scratch:
    # One spare place, since the search writes first and then decides whether to keep the entry.
    slots, nodes = len(graph.node) + 1, len(graph.first)
    return Scratch(
        reaches=np.append(graph.neighbour, np.uint32(0)),
        trail=np.zeros(slots, np.uint32),
        flow=np.zeros(slots),
        hops=np.zeros(nodes, np.uint32),
        waiting=np.zeros(nodes, np.uint32),
        ways=np.zeros(nodes, np.uint32),
        through=np.zeros(nodes),
    )


@inline
def _break_slots(graph: Graph, down: Bools, state: int, reaches: Indices) -> None:
    links = np.uint32(len(graph.node) // 2)
    for slot in range(len(graph.node)):
        here, there = graph.node[slot], graph.neighbour[slot]
        failed = down[state, graph.link[slot]] | down[state, links + here]
        reaches[slot] = here if failed | down[state, links + there] else there


@inline
def _offer(demands: Demands, t: int, scratch: Scratch) -> None:
    """Clear the last search, and put target t's demands on their senders."""
    for node in range(len(scratch.hops)):
        scratch.hops[node] = _UNREACHED
        scratch.ways[node] = 0
        scratch.through[node] = 0.0
    for d in range(demands.first[t], demands.first[t + 1]):
        scratch.through[demands.sender[d]] = demands.rate[d]


@inline
def _search(first: Indices, target: int, senders: int, scratch: Scratch) -> tuple[int, int]:
    """List the slots that lead towards the target. Return their number, and the senders missed.

    The inner loop has no branch that depends on the state, as those are mostly mispredicted.
    """
    hops, waiting = scratch.hops, scratch.waiting
    hops[target], waiting[0] = 0, target
    head, tail, length = 0, 1, 0
    while head < tail:
        node = waiting[np.uint32(head)]
        head += 1
        senders -= scratch.through[node] > 0
        if senders == 0:
            break
        further = np.uint32(hops[node] + 1)
        for slot in range(first[node], first[node + 1]):
            other = scratch.reaches[slot]
            known = hops[other]
            scratch.trail[np.uint32(length)] = slot
            length += known >= further
            waiting[np.uint32(tail)] = other
            tail += known == _UNREACHED
            hops[other] = min(known, further)
    return length, senders


@inline
def _split_equally(graph: Graph, length: int, scratch: Scratch) -> None:
    for k in range(length):
        scratch.ways[graph.neighbour[scratch.trail[k]]] += 1
    for back in range(length):
        k = np.uint32(length - 1 - back)
        slot = scratch.trail[k]
        sender = graph.neighbour[slot]
        scratch.flow[k] = flow = scratch.through[sender] / scratch.ways[sender]
        scratch.through[graph.node[slot]] += flow


@inline
def _take_first_link(graph: Graph, length: int, scratch: Scratch) -> None:
    """Here ``ways`` holds the complement of the lowest link row that leads on from each node."""
    for k in range(length):
        slot = scratch.trail[k]
        sender = graph.neighbour[slot]
        scratch.ways[sender] = max(scratch.ways[sender], _UNREACHED - graph.link[slot])
    for back in range(length):
        k = np.uint32(length - 1 - back)
        slot = scratch.trail[k]
        sender = graph.neighbour[slot]
        chosen = scratch.ways[sender] == _UNREACHED - graph.link[slot]
        scratch.flow[k] = flow = scratch.through[sender] * chosen
        scratch.through[graph.node[slot]] += flow


@inline
def _unreached_rate(demands: Demands, t: int, hops: Indices) -> float:
    rate = 0.0
    for d in range(demands.first[t], demands.first[t + 1]):
        rate += demands.rate[d] * (hops[demands.sender[d]] == _UNREACHED)
    return rate


@kernel
def route_target(
    graph: Graph, demands: Demands, t: int, ecmp: bool, scratch: Scratch
) -> tuple[int, float]:
    """Fill ``trail`` and ``flow`` for target t. Return their length, and the rate with no path."""
    _offer(demands, t, scratch)
    senders = np.int64(demands.first[t + 1]) - np.int64(demands.first[t])
    length, missed = _search(graph.first, demands.target[t], senders, scratch)  # type: ignore[arg-type]
    if ecmp:
        _split_equally(graph, length, scratch)
    else:
        _take_first_link(graph, length, scratch)
    return length, _unreached_rate(demands, t, scratch.hops) if missed else 0.0


@inline
def _still_works(known: KnownRoutes, t: int, node: Indices, reaches: Indices) -> bool:
    for k in range(known.first[t], known.first[t + 1]):
        if reaches[known.slot[k]] == node[known.slot[k]]:
            return False
    return known.first[t + 1] > known.first[t]


@kernel
def route_states(
    graph: Graph,
    demands: Demands,
    known: KnownRoutes,
    ecmp: bool,
    targets: tuple[int, int],
    give_up: bool,
    down: Bools,
    scratch: Scratch,
    out: Routed,
) -> int:
    """Add a range of targets to ``out`` in each state, and return the steps that this took.

    With ``give_up``, a state is left unfinished at the first demand that has no path.
    """
    steps = 0
    for state in range(len(down)):
        _break_slots(graph, down, state, scratch.reaches)
        steps += len(graph.node)
        for t in range(targets[0], targets[1]):
            if _still_works(known, t, graph.node, scratch.reaches):
                for k in range(known.first[t], known.first[t + 1]):
                    out.loads[state, graph.queue[known.slot[k]]] += known.flow[k]
                steps += np.int64(known.first[t + 1] - known.first[t])
                continue
            length, lost = route_target(graph, demands, t, ecmp, scratch)
            steps += len(graph.first) + len(graph.node)
            out.lost[state] += lost
            if give_up and lost > 0:
                break
            for k in range(length):
                out.loads[state, graph.queue[scratch.trail[k]]] += scratch.flow[k]
    return steps
