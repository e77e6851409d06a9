"""The Network page's picture of a network, with the facts of its shape beside it."""

import numpy as np
import pandas as pd
import streamlit as st

from netrel import summary, wording
from netrel.network import Network, arrays
from netrel.ui import blocks, examples, frames
from netrel.ui.controls import Question
from netrel.ui.markdown import escape
from netrel.ui.running import compute

_MOST_BRIDGES_MARKED = 200


def overview(net: Network, question: Question) -> None:
    shape = compute("Measuring the network", summary.summarize, net)
    parts = arrays(net)
    pieces = shape.components
    others = [name for piece in pieces[1:] for name in piece]
    picture, facts = st.columns([7, 3], gap="large")
    with picture:
        values = [own if len(np.unique(own)) > 1 else None for own in parts[2:]]
        blocks.diagram(
            net,
            link_values=None if values[0] is None else 1 - values[0],
            node_values=None if values[1] is None else 1 - values[1],
            value_title="Share of the time down",
            value_format=".3~%",
            highlighted_links=shape.bridges if len(shape.bridges) <= _MOST_BRIDGES_MARKED else (),
            highlight_label="Bridge",
            groups={"Largest piece": pieces[0], "Other pieces": others} if others else None,
            terminals=question.terminals,
        )
    with facts:
        st.table(_facts(shape, len(parts.source)), border="horizontal", hide_header=True)
        st.caption("A bridge is a link whose failure alone splits the network.")
        if net.notes:
            st.markdown("**What was assumed**")
            st.caption("\n".join(f"- {escape(note)}" for note in net.notes))
        examples.credit()


def _facts(shape: summary.Summary, links: int) -> pd.Series:
    def span(low: int, high: int) -> str:
        return f"{low:,}" if low == high else f"{low:,} to {high:,}"

    degree, (low, high) = shape.degree, shape.diameter
    facts = {
        "Nodes": f"{len(degree):,}",
        "Links": f"{links:,}",
        "Degree": span(degree.min(), degree.max()),
        "Mean degree": f"{degree.mean():.2f}",
        "Diameter": wording.count(low, "hop") if low == high else f"{span(low, high)} hops",
        "Bridges": f"{len(shape.bridges):,}",
    }
    if len(shape.components) > 1:
        facts["Diameter"] += " within a piece"
        facts["Pieces"] = f"{len(shape.components):,}"
    return pd.Series(facts, name="Value")


def tables(net: Network) -> None:
    """The links and nodes as they were read, without the columns that are empty."""
    shape = compute("Measuring the network", summary.summarize, net)
    links, nodes = net.links, net.nodes.assign(degree=shape.degree).reset_index()
    links["bridge"] = links.index.isin(shape.bridges)
    for column, name, rows in zip(st.columns(2), ("links", "nodes"), (links, nodes), strict=True):
        with column:
            st.markdown(f"**{name.capitalize()}**")
            frames.table(rows.dropna(axis="columns", how="all") if len(rows) else rows, name)
