"""The measure "connectivity": the probability that the terminals reach each other."""

from contextlib import nullcontext, suppress

import numpy as np

from netrel import exact, sampling
from netrel.errors import TooLargeError
from netrel.exact.budget import PATIENCE
from netrel.planning.atlas import chart
from netrel.planning.islands import ladder
from netrel.planning.links import NewLinks, pairs_at_nodes
from netrel.planning.measure import MAX_CANDIDATES, Measure
from netrel.planning.scores import (
    BATCHES,
    Scores,
    exact_scores,
    in_batches,
    sampled_scores,
)
from netrel.planning.splits import members_tested, split_gains
from netrel.problem import Problem
from netrel.results import Reliability, exact_result
from netrel.work import Progress, stage

_SECONDS_A_PART, _SECONDS_A_MEMBER, _SECONDS_A_PAIR = 5e-7, 5e-8, 2.5e-9  # In one sample.
_SECONDS, _SECONDS_A_CHUNK = 1.5, 0.1
_MOST_SAMPLES = 16_000
_PATIENCE_ON_REQUEST = 100 * PATIENCE


def _exact_cost(problem: Problem, links: NewLinks) -> float:
    centres = min(len(problem.node_up), links.size)
    return 1e-3 + 7e-6 * (centres * len(problem.source) + links.size)


class Connectivity(Measure):
    @property
    def _patience(self) -> float:
        return _PATIENCE_ON_REQUEST if self.method == "exact" else self.effort * PATIENCE

    def value(self, progress: Progress) -> Reliability:
        with nullcontext() if self.method == "exact" else suppress(TooLargeError):
            solved = exact.solve(self.problem, progress=progress, patience=self._patience)
            return exact_result(*solved, "frontier")
        return sampling.estimate(
            self.problem, seed=self.seed, progress=progress, executor=self.executor
        )

    def exact_gains(self, links: NewLinks, progress: Progress) -> Scores:
        if not self.problem.survivors and self.count_pieces() > 2:
            return exact_scores(np.zeros(links.size), 1e-3)
        gains = exact.link_gains(
            self.problem, links.source, links.target, progress=progress, patience=self._patience
        )
        return exact_scores(gains, _exact_cost(self.problem, links))

    def sampled_gains(self, links: NewLinks, progress: Progress) -> Scores:
        # The samples depend on the network alone, so that all strategies meet the same ones.
        net, nodes = ladder(self.problem), len(self.problem.node_up)
        seconds = _SECONDS_A_PART * net.down.shape[1]
        atlas = chart(net, self._samples(seconds) // 2 + 1, self.seed, stage(progress, 0.0, 0.2))
        pairs_a_node = min(nodes, 2 * MAX_CANDIDATES / nodes)
        seconds += members_tested(net, atlas) * (_SECONDS_A_MEMBER + _SECONDS_A_PAIR * pairs_a_node)
        batches, samples = in_batches(
            split_gains,
            (net, atlas, pairs_at_nodes(self.problem, links)),
            samples=self._samples(seconds),
            samples_a_chunk=int(_SECONDS_A_CHUNK / seconds),
            seed=self.seed,
            progress=stage(progress, 0.2, 1.0),
            executor=self.executor,
        )
        heaviest = float(atlas.weight.max(initial=0.0) * np.exp(net.log_given))
        return sampled_scores(batches, seconds * samples, samples, heaviest / samples / 2)

    def _samples(self, seconds_each: float) -> int:
        affordable = int(self.effort * min(_SECONDS / seconds_each, _MOST_SAMPLES))
        return self.samples or max(affordable, BATCHES)
