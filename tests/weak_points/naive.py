"""Importance and cuts by trying everything."""

import math
from itertools import combinations

from tests import naive


def parts_of(net):
    return [*(("link", row) for row in net.links.index), *(("node", n) for n in net.nodes.index)]


def availability_of(net):
    values = [*net.links["availability"], *net.nodes["availability"]]
    return dict(zip(parts_of(net), values, strict=True))


def judge(net, terminals, criterion):
    """A function from the set of parts that are down to whether the network works."""
    names, pairs = list(net.nodes.index), naive.pairs_of(net)

    def works(down):
        nodes_up = {name for name in names if ("node", name) not in down}
        links_up = [("link", row) not in down for row in range(len(pairs))]
        return naive.succeeds(nodes_up, pairs, links_up, terminals or names, criterion)

    return works


def birnbaum(net, terminals, criterion):
    works, parts, names = judge(net, terminals, criterion), parts_of(net), list(net.nodes.index)
    total = dict.fromkeys(parts, 0.0)
    for probability, nodes_up, links_up in naive.states(net):
        ups = [*links_up, *(name in nodes_up for name in names)]
        down = {part for part, up in zip(parts, ups, strict=True) if not up}
        for part in parts:
            total[part] += probability * (works(down - {part}) - works(down | {part}))
    return total


def minimal_cuts(net, terminals, criterion):
    """The probability of each failing set that has no failing subset."""
    works, availability = judge(net, terminals, criterion), availability_of(net)
    absent = {part for part, a in availability.items() if a == 0}
    failing = [part for part, a in availability.items() if 0 < a < 1]
    cuts = {}
    for size in range(len(failing) + 1):
        for cut in map(frozenset, combinations(failing, size)):
            if not any(known <= cut for known in cuts) and not works(cut | absent):
                cuts[cut] = math.prod(1 - availability[part] for part in cut)
    return {cut: probability for cut, probability in cuts.items() if cut}
