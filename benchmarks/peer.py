"""Run Graphillion in a child process, with limits on its time and memory."""

import multiprocessing
import os
import resource
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

SECONDS = 30.0
MEMORY = 8 * 2**30


class Outcome(NamedTuple):
    """``value`` is None, and ``seconds`` the limit, for a run that did not finish."""

    seconds: float
    value: Any


def reliability(links: list[tuple[int, int]], p: float, keep_order: bool = False) -> float:
    """All-terminal reliability, in Graphillion's own link order or in the given one."""
    from graphillion import GraphSet

    GraphSet.set_universe(links, **({"traversal": "as-is"} if keep_order else {}))
    nodes = sorted({node for link in links for node in link})
    return float(GraphSet.reliability(dict.fromkeys(links, p), nodes))


def _child(pipe: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    reliability([(0, 1), (1, 2), (0, 2)], 0.5)  # Loading the library is not timed.
    pipe.send(None)
    while True:
        start = time.perf_counter()
        value = function(*arguments)
        pipe.send(Outcome(time.perf_counter() - start, value))
        pipe.recv()


def run(function: Callable[..., Any], *arguments: Any, repeats: int = 5) -> Outcome:
    """The fastest of several calls, or of fewer if they are slow. ``function`` is importable.

    Graphillion's threads slow it down on small jobs, so whatever it finishes on all cores is also
    tried on one, and the better time counts.
    """
    outcome = _run_on(os.cpu_count() or 1, function, arguments, repeats)
    if outcome.value is None:
        return outcome
    return min(outcome, _run_on(1, function, arguments, repeats), key=lambda o: o.seconds)


def _run_on(
    threads: int, function: Callable[..., Any], arguments: tuple[Any, ...], repeats: int
) -> Outcome:
    os.environ["OMP_NUM_THREADS"] = str(threads)  # The child reads it as it starts.
    context = multiprocessing.get_context("spawn")
    pipe, far_end = context.Pipe()
    child = context.Process(target=_child, args=(far_end, function, arguments), daemon=True)
    child.start()
    far_end.close()
    outcomes: list[Outcome] = []
    try:
        pipe.recv()  # An error here, such as a missing library, is not a slow run.
        try:
            while pipe.poll(SECONDS):
                outcomes.append(pipe.recv())
                if len(outcomes) == repeats or sum(o.seconds for o in outcomes) > 3:
                    break
                pipe.send(None)
        except EOFError:  # It ran out of memory.
            pass
    finally:
        child.kill()
        child.join()
    return min(outcomes, key=lambda outcome: outcome.seconds, default=Outcome(SECONDS, None))
