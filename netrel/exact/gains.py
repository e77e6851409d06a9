"""The exact gain in R from a new link, for many candidate pairs with shared work."""

import numpy as np

from netrel.exact.budget import PATIENCE, Budget
from netrel.exact.circuit import Circuit
from netrel.exact.queries import job
from netrel.exact.reductions import shape_of
from netrel.jit import Floats, Ints
from netrel.problem import Problem
from netrel.work import Progress

_STATES_PER_LINK_REDUCED = 600


def link_gains(
    problem: Problem,
    source: Ints,
    target: Ints,
    *,
    progress: Progress | None = None,
    patience: float = PATIENCE,
) -> Floats:
    """For each pair, R with one perfect link added between the two, minus R without it."""
    source, target = np.asarray(source, np.int32), np.asarray(target, np.int32)
    with job(patience, progress) as budget:
        return _by_stars(problem, source, target, budget)


def _by_stars(problem: Problem, source: Ints, target: Ints, budget: Budget) -> Floats:
    """Add all of one node's candidates at availability 0: their derivatives are their gains."""
    gains = np.zeros(len(source))
    uses = np.bincount(np.concatenate((source, target)), minlength=len(problem.terminal))
    centre = np.where(
        uses[source] * len(uses) - source >= uses[target] * len(uses) - target, source, target
    )
    centres = np.unique(centre)
    links = len(problem.source)
    budget.spend(_STATES_PER_LINK_REDUCED * (len(centres) * links + len(source)))
    for done, node in enumerate(centres, start=1):
        rows = np.flatnonzero(centre == node)
        star = problem._replace(
            source=np.concatenate((problem.source, source[rows])),
            target=np.concatenate((problem.target, target[rows])),
            link_up=np.concatenate((problem.link_up, np.full(len(rows), 0.5))),
        )
        circuit = Circuit(shape_of(star, star.link_up[None], star.node_up[None]))
        star.link_up[links:] = 0.0
        before = budget.work
        budget.stage((done - 1) / len(centres), done / len(centres))
        gains[rows] = circuit.differentiate(star.link_up, star.node_up, budget).links[links:]
        budget.expect((before - budget.work) * (len(centres) - done) / 4)
        budget.report(1.0)
    return np.maximum(gains, 0.0)
