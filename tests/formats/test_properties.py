"""Random networks, written in each dialect, read back as they were."""

import random

import pytest

from tests.formats.dialects import DIALECTS
from tests.formats.helpers import read

NAMES = [
    [str(number) for number in range(9)],
    [str(number) for number in range(1, 10)],
    list("abcepstuvz"),
    [f"node{number}" for number in range(1, 10)],
    ["NA", "007", "Köln", "None", "=1+1", "東京", "Baden-Baden", "10.0.0.1", "O'Hare", "inf"],
    ["New York", "Site 1", "Site 2", "Site A", "Site B", "Le Havre", "Ulm", "Rack #2", "St. Louis"],
]
SPLIT_AT_SPACES = (
    "spaces",
    "decimal commas",
    "counts",
    "both directions",
    "dictionaries",
    "DIMACS",
)


def random_rows(chance, dialect):
    names = chance.choice(NAMES[:-1] if dialect in SPLIT_AT_SPACES else NAMES)
    names = names[: chance.randint(2, len(names))]
    if chance.random() < 0.5:
        names = chance.sample(names, len(names))
    possible = [(a, b) for at, a in enumerate(names) for b in names[at + 1 :]]
    links = chance.sample(possible, chance.randint(1, min(len(possible), 12)))
    if dialect != "matrix":
        links += chance.choices(links, k=chance.randint(0, 2))
    return [(a, b, chance.randint(100, 999) / 1000) for a, b in links]


def unordered(rows):
    return sorted((*sorted((a, b)), up) for a, b, up in rows)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_random_network_reads_back(dialect):
    chance = random.Random(dialect)
    for _ in range(15):
        rows = random_rows(chance, dialect)
        net = read(DIALECTS[dialect](rows))
        assert unordered(net.links.iloc[:, :3].to_numpy()) == unordered(rows)
        assert len(net.nodes) == len({name for row in rows for name in row[:2]})
