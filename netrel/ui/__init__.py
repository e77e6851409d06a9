"""The Streamlit pieces that pages share. docs/architecture.md shows how a page uses them."""

from netrel.ui.blocks import (
    Metric,
    answer,
    call,
    chart,
    diagram,
    footer,
    metrics,
    reliability,
)
from netrel.ui.controls import Classic, Question, header, more, question, toolbar
from netrel.ui.frames import download_button as download
from netrel.ui.frames import table
from netrel.ui.markdown import escape
from netrel.ui.running import Cancelled, compute, section
from netrel.ui.session import Availability, change_network, network, open_example, open_network
from netrel.ui.settings import choice, choices, number, seed, set_settings, text, toggle, view

__all__ = [
    "Availability",
    "Cancelled",
    "Classic",
    "Metric",
    "Question",
    "answer",
    "call",
    "change_network",
    "chart",
    "choice",
    "choices",
    "compute",
    "diagram",
    "download",
    "escape",
    "footer",
    "header",
    "metrics",
    "more",
    "network",
    "number",
    "open_example",
    "open_network",
    "question",
    "reliability",
    "section",
    "seed",
    "set_settings",
    "table",
    "text",
    "toggle",
    "toolbar",
    "view",
]
