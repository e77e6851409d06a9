"""What a page shows: the answer, its key figures, charts, tables, and the notes at its foot."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from netrel import wording
from netrel.figures import diagram as diagrams
from netrel.network import Network
from netrel.results import Reliability
from netrel.ui import session
from netrel.ui.markdown import escape

_PLOTLY = {
    "displaylogo": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}
_LINE_LENGTH = 88


class Metric(NamedTuple):
    """A key figure, with a few words under it."""

    label: str
    value: str
    note: str | None = None
    help: str | None = None


def answer(sentence: str) -> None:
    """The page's answer, in one sentence of Markdown."""
    st.subheader(sentence, anchor=False)


def metrics(*figures: Metric) -> None:
    """Two to four key figures in a row, which wraps on a narrow screen."""
    with st.container(horizontal=True):
        for figure in figures:
            st.metric(
                figure.label,
                figure.value,
                figure.note,
                delta_color="off",
                delta_arrow="off",
                help=figure.help,
                border=True,
                height="stretch",
            )


def reliability(result: Reliability, requirement: str, *others: Metric) -> None:
    """The answer, the key figures and the method of a result.

    ``requirement`` starts the sentence, as `Question.sentence` does.
    """
    headline = wording.reliability(result)
    bound = wording.saw_no_failure(result)
    down = result.unreliability_interval.high if bound else result.unreliability
    about = "" if result.exact or headline[0] in "<>" else "about "
    answer(f"{requirement} {about}{escape(headline)} of the time.")
    below = "< " if bound else ""
    metrics(
        Metric("Reliability", escape(headline), "exact" if result.exact else "estimate"),
        Metric("Unreliability", below + wording.number(down, 4), wording.nines(down)),
        Metric("Downtime a year", below + wording.downtime(down), "on average"),
        *others,
    )
    st.caption(escape(f"{wording.method(result)}. {result.note}"))


def chart(figure: go.Figure, key: str | None = None, *, alt: str | None = None) -> None:
    st.plotly_chart(figure, key=key, config=_PLOTLY, alt=alt)


def diagram(
    net: Network,
    *,
    key: str = "diagram",
    on_click: Callable[[str, Any], None] | None = None,
    **options: Any,
) -> None:
    """Draw a network, with the keywords of `netrel.figures.diagram.diagram`.

    ``on_click`` is called before the next run, with ("link", row number) or ("node", name).
    """
    options.setdefault("placed_as", session.state().opened)
    figure = diagrams.diagram(net, **options)
    alt = f"Diagram of the network's {len(net.nodes):,} nodes and {len(net.links):,} links"
    if on_click is None:
        chart(figure, key, alt=alt)
        return

    def clicked() -> None:
        for point in st.session_state[key]["selection"]["points"][:1]:
            data = point.get("customdata")
            if data:
                kind, number = data.values() if isinstance(data, dict) else data
                on_click(kind, net.nodes.index[number] if kind == "node" else number)

    st.plotly_chart(
        figure, key=key, config=_PLOTLY, alt=alt, on_select=clicked, selection_mode="points"
    )


def table(
    rows: pd.DataFrame,
    name: str,
    *,
    pick: bool = False,
    download: pd.DataFrame | None = None,
    **options: Any,
) -> int | None:
    """Show a table, without its index, above a button that downloads it as ``name``.csv.

    Takes `st.dataframe`'s keywords. With ``pick``, returns the position of the row that the user
    has picked, if any. ``download`` is the whole table, where ``rows`` is only a part of it.
    """
    picked = None
    options = {"hide_index": True, "placeholder": ""} | options
    options["column_config"] = _number_formats(rows) | options.get("column_config", {})
    if pick:
        # A row picked in other content means nothing here, so the key follows the content.
        content = int(pd.util.hash_pandas_object(rows.astype(str)).sum())
        event = st.dataframe(
            rows, key=f"{name}_{content}", on_select="rerun", selection_mode="single-row", **options
        )
        picked = next(iter(event["selection"]["rows"]), None)
    else:
        st.dataframe(rows, **options)
    whole = rows if download is None else download
    st.download_button(
        "Download CSV",
        lambda: _csv(whole if options["hide_index"] else whole.reset_index()),
        f"{name}.csv",
        "text/csv",
        key=f"download_{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    return picked


def _number_formats(rows: pd.DataFrame) -> dict[Any, Any]:
    """Significant digits, since the default of four decimals shows 0.99999 as 1 and 1e-5 as 0."""
    formats = {}
    for name, column in rows.select_dtypes(float).items():
        gaps = 1 - column[(column > 0) & (column < 1)]
        digits = min(max(5, 3 - math.floor(math.log10(gaps.min()))), 16) if len(gaps) else 6
        formats[name] = st.column_config.NumberColumn(format=f"%.{digits}g")
    return formats


def _csv(rows: pd.DataFrame) -> bytes:
    return rows.to_csv(index=False).encode("utf-8-sig")


def call(function: str, *arguments: str, **keywords: Any) -> str:
    """A call as source code: ``arguments`` are code, and ``keywords`` are values."""
    parts = [*arguments, *(f"{name}={value!r}" for name, value in keywords.items())]
    line = f"{function}({', '.join(parts)})"
    if len(line) <= _LINE_LENGTH:
        return line
    return "\n".join([f"{function}(", *(f"    {part}," for part in parts), ")"])


def footer(method: str, code: Iterable[str]) -> None:
    """End a page with "How this is computed", in Markdown, and the Python that reproduces it.

    ``code`` follows the lines that import netrel and put the current network in the variable net.
    """
    with st.expander("How this is computed", icon=":material/function:"):
        st.markdown(method)
    with st.expander("Python that reproduces this", icon=":material/code:"):
        st.code("\n".join(["import netrel", "", *session.state().script, *code]), wrap_lines=True)
