"""Links and nodes by name, and a set of failed ones on the diagram."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd
import streamlit as st

from netrel import ui
from netrel.network import Network
from netrel.planning.what_if import what_if

HALF_WIDTH = 440


def link_names(net: Network) -> list[str]:
    """A name for each link: its ends, and its row if it has a parallel one."""
    ends = net.links[["source", "target"]].to_numpy().tolist()
    uses = Counter(map(frozenset, ends))
    return [
        f"{a} – {b}" + (f" (row {row})" if uses[frozenset((a, b))] > 1 else "")
        for row, (a, b) in enumerate(ends)
    ]


def part_names(net: Network, table: pd.DataFrame) -> list[str]:
    """For a table with the columns kind and name."""
    links = link_names(net)
    parts = zip(table["kind"], table["name"], strict=True)
    return [links[name] if kind == "link" else name for kind, name in parts]


def set_members(net: Network, table: pd.DataFrame) -> list[list[str]]:
    """For a table with the columns links and nodes."""
    links = link_names(net)
    sets = zip(table["links"], table["nodes"], strict=True)
    return [[*(links[row] for row in rows), *nodes] for rows, nodes in sets]


def set_names(net: Network, table: pd.DataFrame) -> list[str]:
    return [", ".join(members) for members in set_members(net, table)]


def draw_failure(
    net: Network, question: ui.Question, links: Iterable[int], nodes: Iterable[str], **options: Any
) -> None:
    """The diagram with these parts failed, and a button that takes them to What if."""
    failed: dict[str, Any] = {"failed_links": list(links), "failed_nodes": list(nodes)}
    ui.diagram(
        net,
        **failed,
        highlighted_nodes=what_if(net, **failed, **question.keywords).cut_off,
        highlight_label="Cut off",
        terminals=question.terminals,
        width=HALF_WIDTH,
        **options,
    )
    st.button(
        "Open in What if",
        key="open_what_if",
        icon=":material/arrow_forward:",
        type="tertiary",
        on_click=ui.set_settings,
        kwargs=failed | {"weak_view": "what-if"},
    )
