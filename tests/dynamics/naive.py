"""The time-stepped model as it is defined: a coin for every part in every step."""

from itertools import product

import numpy as np

from tests import naive


def stepped_outage_rate(net, step, criterion):
    """The long-run chance that a step begins an outage, over all pairs of states."""
    names, pairs = list(net.nodes.index), naive.pairs_of(net)
    moves, shares = np.ones((1, 1)), np.ones(1)
    for table in (net.nodes, net.links):
        for up, mttf, mttr in table[["availability", "mttf", "mttr"]].to_numpy():
            fails, mends = step / mttf, step / mttr
            moves = np.kron(moves, [[1 - fails, fails], [mends, 1 - mends]])
            shares = np.kron(shares, [up, 1 - up])
    works = np.zeros(len(shares), dtype=bool)
    for index, state in enumerate(product([True, False], repeat=len(names) + len(pairs))):
        nodes_up = {name for name, up in zip(names, state, strict=False) if up}
        works[index] = naive.succeeds(nodes_up, pairs, state[len(names) :], names, criterion)
    return (shares * works) @ moves @ ~works
