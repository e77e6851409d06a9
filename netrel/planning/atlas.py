"""The atlas: the likeliest islands that a pilot run of histories comes across.

A history's weight for an island is unbiased but has a long tail. Once an island is known, its chance
of being cut off can be calculated instead, which removes most of the variance.
"""

import numpy as np

from netrel.jit import Floats, Words, bare_kernel
from netrel.planning.islands import (
    Boundary,
    History,
    Islands,
    Ladder,
    draw_islands,
    room_for,
    weigh,
    workspace,
)
from netrel.sampling.draws import generator
from netrel.work import Progress

_PILOT_STREAM = 102
_ISLANDS_A_NODE, _FEWEST_ISLANDS, _MOST_ISLANDS = 32, 1024, 32_768
_MEMBERS_AN_ISLAND = 32
_PARTS_A_ROUND = 300_000


def chart(net: Ladder, histories: int, seed: int, progress: Progress) -> Islands:
    """Islands in the order of their keys, each weighted by its chance of being cut off."""
    nodes = len(net.terminal)
    limit = int(np.clip(_ISLANDS_A_NODE * nodes, _FEWEST_ISLANDS, _MOST_ISLANDS))
    history, edge = workspace(net)
    drawn, random = room_for(2 * nodes, nodes), generator(seed, _PILOT_STREAM)
    seen = np.zeros(1 << (8 * limit).bit_length(), np.uint64)
    atlas, least, step = room_for(0, 0), 0.0, 1 + _PARTS_A_ROUND // net.down.shape[1]
    for done in range(0, histories, step):
        progress(done / histories)
        new = room_for(4 * limit, 2 * limit * _MEMBERS_AN_ISLAND)
        count = min(step, histories - done)
        found = _explore(net, history, edge, drawn, new, seen, least, count, random)
        atlas = _likeliest(atlas, new, found, limit)
        if len(atlas.key) == limit:
            least = float(atlas.weight.min())
    return atlas


def node_risk(atlas: Islands, nodes: int) -> Floats:
    """About how likely each node is to be cut off."""
    risk = np.bincount(atlas.members, np.repeat(atlas.weight, atlas.size), minlength=nodes)
    return risk.astype(float)


@bare_kernel
def _explore(
    net: Ladder,
    history: History,
    edge: Boundary,
    drawn: Islands,
    new: Islands,
    seen: Words,
    least: float,
    histories: int,
    random: Words,
) -> int:
    """Copy islands likelier than ``least`` into ``new``. ``seen`` forgets a key at a collision."""
    found = place = 0
    for _ in range(histories):
        for row in range(draw_islands(net, history, drawn, np.int64(0), random)):
            key, size = drawn.key[row], drawn.size[row]
            slot = key & np.uint64(len(seen) - 1)
            if seen[slot] == key or found == len(new.key) or place + size > len(new.members):
                continue
            seen[slot] = key
            chance = weigh(net, drawn, row, edge)[0]
            if chance > least:
                new.start[found], new.size[found] = place, size
                new.key[found], new.weight[found] = key, chance
                for member in range(size):
                    new.members[place + member] = drawn.members[drawn.start[row] + member]
                found, place = found + 1, place + size
    return found


def _likeliest(atlas: Islands, new: Islands, found: int, limit: int) -> Islands:
    new = new._replace(start=new.start + len(atlas.members))
    both = Islands(*map(np.concatenate, zip(atlas, new, strict=True)))
    rows = np.unique(both.key[: len(atlas.key) + found], return_index=True)[1]
    rows = rows[np.argsort(-both.weight[rows], kind="stable")[:limit]]
    rows = rows[both.size[rows].cumsum() <= limit * _MEMBERS_AN_ISLAND]
    rows = rows[np.argsort(both.key[rows])]
    size = both.size[rows]
    start = size.cumsum(dtype=np.int32) - size
    members = both.members[np.repeat(both.start[rows] - start, size) + np.arange(size.sum())]
    return Islands(members, start, size, both.step[rows], both.key[rows], both.weight[rows])
