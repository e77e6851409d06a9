"""The look that all figures share.

Backgrounds are transparent and every colour is of middling lightness, so that one figure serves the
light theme, the dark theme and the report. The hues follow Okabe and Ito's colour-blind palette.
"""

import html
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

BLUE = "#2f7ed8"
ORANGE = "#e69f00"
GREEN = "#009e73"
PINK = "#cc79a7"
SKY = "#56b4e9"
RED = "#d9531e"
PURPLE = "#8a6fd1"
GREY = "#8592a3"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, PURPLE, GREY)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "pentagon", "star", "hexagram", "cross")
# From calm to alarming.
SCALE = ("#7fb2dd", "#6f8fd6", "#9a73c4", "#cf5f8e", "#e8552b")


def faded(colour: str, opacity: float = 0.2) -> str:
    """A see-through version of a "#rrggbb" colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: object) -> str:
    """A user's text as Plotly must get it, since it reads tags in text and %{…} in templates."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def figure(x_title: str = "", y_title: str = "", *, height: int = 360, **layout: Any) -> go.Figure:
    """An empty figure with titled axes, and its legend above them."""
    axis = {"gridcolor": faded(GREY), "zeroline": False, "automargin": True, "exponentformat": "e"}
    result = go.Figure(
        layout={
            "template": {"layout": {"colorway": SERIES}},
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 32, "b": 8},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "hoverlabel": {"namelength": -1},
            "xaxis": {**axis, "title": {"text": x_title}, "showgrid": False},
            "yaxis": {**axis, "title": {"text": y_title}},
        }
    )
    return result.update_layout(**layout) if layout else result


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: str = BLUE) -> Any:
    """The trace that shades an interval. Add it before the line that runs through it."""
    along = np.asarray(x)
    return go.Scatter(
        x=np.concatenate([along, along[::-1]]),
        y=np.concatenate([np.asarray(high), np.asarray(low)[::-1]]),
        name=name,
        mode="lines",
        fill="toself",
        fillcolor=faded(colour),
        line={"width": 0},
        hoverinfo="skip",
    )
