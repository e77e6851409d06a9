"""The exact questions about one topology. Each raises `TooLargeError` when it is unaffordable."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from netrel.exact.budget import PATIENCE, Budget
from netrel.exact.circuit import Gradient, circuit_for, trim_cache
from netrel.exact.reductions import shape_of
from netrel.jit import Floats
from netrel.problem import Problem
from netrel.work import Progress


@contextmanager
def job(patience: float, progress: Progress | None) -> Iterator[Budget]:
    with Budget(patience, progress) as budget:
        try:
            budget.report()
            yield budget
        finally:
            trim_cache(budget.memory // 3)


def solve(
    problem: Problem, *, progress: Progress | None = None, patience: float = PATIENCE
) -> tuple[float, float]:
    """R and Q. ``patience`` is the most states to sweep."""
    with job(patience, progress) as budget:
        circuit = circuit_for(shape_of(problem, problem.link_up[None], problem.node_up[None]))
        return circuit.evaluate(problem.link_up, problem.node_up, budget)


def curve(
    problem: Problem,
    link_up: Floats,
    node_up: Floats,
    *,
    progress: Progress | None = None,
    patience: float = 2 * PATIENCE,
) -> tuple[Floats, Floats]:
    """R and Q for each row of availabilities."""
    rows = len(link_up)
    results = np.empty((2, rows))
    with job(patience, progress) as budget:
        circuit = circuit_for(shape_of(problem, link_up, node_up))
        for row in range(rows):
            before = budget.work
            span = row / rows, (row + 1) / rows
            results[:, row] = circuit.evaluate(link_up[row], node_up[row], budget, span)
            if row:  # The first row also pays for the diagram.
                budget.expect((before - budget.work) * (rows - row - 1))
            budget.report(1.0)
    return np.minimum(results[0], 1.0), np.minimum(results[1], 1.0)


def birnbaum(
    problem: Problem, *, progress: Progress | None = None, patience: float = PATIENCE
) -> Gradient:
    """dR/d(availability) of every part, from one forward and one backward pass."""
    # A part at 0 or 1 has a derivative too, so none may be reduced away for its value.
    every_link = np.ones(len(problem.source), dtype=bool)
    shape = shape_of(problem, problem.link_up[None], problem.node_up[None])._replace(
        link_can_work=every_link, link_can_fail=every_link, probe_nodes=True
    )
    with job(patience, progress) as budget:
        return circuit_for(shape).differentiate(problem.link_up, problem.node_up, budget)
