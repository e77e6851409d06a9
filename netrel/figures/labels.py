"""Which nodes get a label, and on which side, so that no label covers another or a node."""

from collections.abc import Sequence

import numpy as np

from netrel.jit import Floats

FONT_SIZE = 12
_LONGEST = 22
_MOST_TRIED = 250
_LETTER_WIDTH = 0.52 * FONT_SIZE
_SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
}


def shortened(name: str) -> str:
    line = " ".join(name.split())
    return line if len(line) <= _LONGEST else line[: _LONGEST - 1] + "…"


def place_labels(
    pixels: Floats, names: Sequence[str], wanted: Sequence[int], radius: float, frame: Floats
) -> dict[int, str]:
    """Give each of the ``wanted`` nodes, in order, the first side with room, or leave it out.

    ``pixels`` holds the nodes' positions on the screen, and ``frame`` the corners of the drawing.
    """
    centres, halves = np.empty((0, 2)), np.empty((0, 2))
    if len(pixels) <= _MOST_TRIED:
        centres, halves = pixels, np.full(pixels.shape, radius)
    sides = {}
    for node in wanted[:_MOST_TRIED]:
        half = np.array([_LETTER_WIDTH * len(shortened(names[node])) + 4, FONT_SIZE + 2]) / 2
        for side, direction in _SIDES.items():
            centre = pixels[node] + (half + radius + 1) * direction
            inside = (centre - half >= frame[0]).all() and (centre + half <= frame[1]).all()
            if inside and not (np.abs(centres - centre) < halves + half).all(axis=1).any():
                sides[node] = side
                centres, halves = np.vstack([centres, centre]), np.vstack([halves, half])
                break
    return sides
