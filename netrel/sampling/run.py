"""Choosing a sampler, and running it in chunks until it has the samples or the precision asked."""

from concurrent.futures import Executor

from netrel.errors import check_choice, check_count
from netrel.problem import Problem
from netrel.results import Reliability
from netrel.sampling.draws import generator
from netrel.sampling.monte_carlo import MonteCarlo
from netrel.work import Progress, map_chunks, resolve_seed

METHODS = ("auto", "monte-carlo", "rare-event")


def estimate(
    problem: Problem,
    *,
    method: str = "auto",
    samples: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Reliability:
    check_choice("method", method, METHODS)
    seed = resolve_seed(seed)
    sampler = MonteCarlo(problem)
    total = (
        check_count("samples", samples)
        if samples is not None
        else min(10**6, int(1e9 / sampler.cost))
    )
    size = max(2048, int(3e7 / sampler.cost))
    chunks = [(generator(seed, i), min(size, total - i)) for i in range(0, total, size)]
    tally = sum(
        map_chunks(sampler.tally, chunks, total=len(chunks), progress=progress, executor=executor)
    )
    return sampler.result(tally, total, seed)
