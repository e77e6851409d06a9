"""Routing and delay in exact fractions, written to be obvious."""

import math
from collections import defaultdict
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

from tests import naive


def route(net, nodes_up, links_up, routing):
    """({(link row, node that sends over it): load}, the rate that has no path)."""
    graph = nx.MultiGraph()
    graph.add_nodes_from(nodes_up)
    for row, ((a, b), up) in enumerate(zip(naive.pairs_of(net), links_up, strict=True)):
        if up and a in nodes_up and b in nodes_up:
            graph.add_edge(a, b, row)
    loads, lost = defaultdict(Fraction), Fraction(0)

    def send(node, rate, hops):
        onward = sorted(
            (row, other)
            for _, other, row in graph.edges(node, keys=True)
            if hops[other] < hops[node]
        )
        used = onward if routing == "ecmp" else onward[:1]
        for row, other in used:
            loads[row, node] += rate / len(used)
            send(other, rate / len(used), hops)

    for source, target, rate in net.demands.to_numpy():
        hops = nx.shortest_path_length(graph, target) if target in graph else {}
        if source in hops:
            send(source, Fraction(rate), hops)
        else:
            lost += Fraction(rate)
    return loads, lost


def queues(loads, duplex):
    """(link row, load) for each queue that carries something."""
    merged = defaultdict(Fraction)
    for (row, sender), load in loads.items():
        merged[row, sender if duplex else None] += load
    return [(row, load) for (row, _), load in merged.items()]


def judge(net, nodes_up, links_up, *, packet_bits, max_delay, routing="ecmp", duplex=False):
    """(verdict, mean delay, rows of the full links)."""
    loads, lost = route(net, nodes_up, links_up, routing)
    if lost:
        return "disconnected", math.inf, set()
    service = [Fraction(capacity) / packet_bits for capacity in net.links["capacity"]]
    busy = queues(loads, duplex)
    if full := {row for row, load in busy if load >= service[row]}:
        return "overloaded", math.inf, full
    offered = sum(map(Fraction, net.demands["rate"]))
    delay = sum(load / (service[row] - load) for row, load in busy) / offered
    return "late" if delay >= Fraction(str(max_delay)) else "succeeds", float(delay), set()


def outcomes(net, **keywords):
    """(probability, verdict, mean delay, full links) for every state."""
    return [(p, *judge(net, nodes, links, **keywords)) for p, nodes, links in naive.states(net)]


@st.composite
def questions(draw, **sizes):
    """(network, keywords), in small whole numbers so that limits are often met exactly."""
    net = draw(naive.networks(**sizes).filter(lambda net: len(net.nodes) > 1))
    names, links = list(net.nodes.index), len(net.links)
    pairs = st.sampled_from([(a, b) for a in names for b in names if a != b])
    demands = draw(st.dictionaries(pairs, st.integers(1, 3), min_size=1, max_size=5))
    capacities = st.sampled_from([0, 8, 12, 16, 24, 24, 40, 40, 40, 80])
    net = net.with_demands([(*pair, rate) for pair, rate in demands.items()])
    return net.with_capacity(draw(st.lists(capacities, min_size=links, max_size=links))), {
        "packet_bits": 4,
        "max_delay": draw(st.sampled_from([0.125, 0.25, 0.5, 1.0])),
        "routing": draw(st.sampled_from(["ecmp", "shortest"])),
        "duplex": draw(st.booleans()),
    }
