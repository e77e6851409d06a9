"""From routed loads to a mean delay and a verdict, with each queue an M/M/1 queue."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netrel.jit import Bools, Floats, inline, kernel
from netrel.traffic.model import Traffic, chunk_states, route
from netrel.traffic.routing import Routed
from netrel.work import Progress, map_chunks

Verdicts = NDArray[np.uint8]

VERDICTS = ("succeeds", "disconnected", "overloaded", "late")
SUCCEEDS, DISCONNECTED, OVERLOADED, LATE = range(4)

# Three thirds may add up to just under 1. A value this close to its limit has reached it.
AT_LIMIT = 1 - 1e-12


class Judged(NamedTuple):
    """A value a state. ``delay`` is inf in a state that is disconnected or overloaded."""

    verdict: Verdicts
    delay: Floats


@inline
def _is_full(load: float, service: float) -> bool:
    """An idle queue is never full, even with no capacity."""
    return (load > 0) & (load >= service * AT_LIMIT)


@kernel
def _count_packets(routed: Routed, service: Floats, packets: Floats) -> None:
    """The mean number of packets in the network in each state; inf if that is unbounded."""
    for state in range(len(packets)):
        total, full = 0.0, routed.lost[state] > 0
        if not full:
            for queue in range(len(service)):
                load = routed.loads[state, queue]
                full |= _is_full(load, service[queue])
                total += load / (service[queue] - load) if load > 0 else 0.0
        packets[state] = np.inf if full else total


@kernel
def add_overloads(routed: Routed, service: Floats, weights: Floats, overloads: Floats) -> None:
    """Add each state's weight to the links that have a full queue in it."""
    per_link = len(service) // max(len(overloads), 1)
    for state in range(len(weights)):
        if weights[state] > 0:
            for link in range(len(overloads)):
                one, other = link * per_link, (link + 1) * per_link - 1
                full = _is_full(routed.loads[state, one], service[one])
                full |= _is_full(routed.loads[state, other], service[other])
                overloads[link] += weights[state] * full


def delays(routed: Routed, service: Floats, offered: float) -> Floats:
    """Each state's mean delay in seconds, by Little's law."""
    packets = np.empty(len(routed.lost))
    _count_packets(routed, service, packets)
    return packets / offered


def classify(lost: Floats, delay: Floats, max_delay: float) -> Verdicts:
    verdict = np.full(len(delay), SUCCEEDS, np.uint8)
    verdict[delay >= max_delay * AT_LIMIT] = LATE
    verdict[np.isinf(delay)] = OVERLOADED
    verdict[lost > 0] = DISCONNECTED
    return verdict


def judge_routed(traffic: Traffic, routed: Routed) -> Judged:
    delay = delays(routed, traffic.service, traffic.offered)
    return Judged(classify(routed.lost, delay, traffic.max_delay), delay)


def busiest_use(traffic: Traffic, loads: Floats) -> Floats:
    """Each link's load over its capacity, in its busier queue. The last axis runs over queues."""
    with np.errstate(divide="ignore", invalid="ignore"):
        use = np.where(loads > 0, loads / traffic.service, 0.0)
    flows = traffic.flows
    return use.reshape(*loads.shape[:-1], flows.links, flows.queues_per_link).max(axis=-1)


def judge(
    traffic: Traffic, link_up: Bools, node_up: Bools, progress: Progress | None = None
) -> Judged:
    """Judge given states: ``link_up[state, link]`` and ``node_up[state, node]``."""
    down = ~np.hstack([link_up, node_up]).astype(np.bool_)
    if down.shape[1] != len(traffic.flows.availability):
        raise ValueError("A state needs one flag for each link and each node.")
    size = chunk_states(traffic.flows)
    starts = range(0, max(len(down), 1), size)
    chunks = ((traffic, down[start : start + size]) for start in starts)
    judged = map_chunks(_judge_chunk, chunks, total=len(starts), progress=progress)
    return Judged(*map(np.concatenate, zip(*judged, strict=True)))


def _judge_chunk(traffic: Traffic, down: Bools) -> Judged:
    return judge_routed(traffic, route(traffic.flows, down, give_up=True)[0])
