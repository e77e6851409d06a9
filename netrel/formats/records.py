"""Nodes that come as records of attributes, as they do in the graph formats."""

import re
from typing import Any

from netrel.formats.reading import Table

_POSITIONS = ("pos", "position", "coordinates", "coords", "location")
_LABELS = ("label", "name")


def node_table(records: list[dict[str, Any]]) -> Table:
    """Links refer to a record's "id". Its label or name, if it has one, names the node."""
    for record in records:
        for key in _POSITIONS:
            if key in record and (point := _point(record[key])):
                del record[key]
                record.setdefault("x", point[0])
                record.setdefault("y", point[1])
    table = Table.from_records(records, "node", ["id"])
    table.meanings = {0: "name"}
    folded = [header.lower() for header in table.headers]
    if label := next((word for word in _LABELS if word in folded), None):
        table.meanings[folded.index(label)] = "label"
    return table


def _point(value: Any) -> list[Any] | None:
    """Two coordinates from a list, from a mapping with x and y, or from text such as "1,2!"."""
    if isinstance(value, dict):
        value = [value[axis] for axis in "xy" if axis in value]
    elif isinstance(value, str):
        value = re.split(r"[\s,]+", value.strip("()[]! "))
        value = value if all(re.fullmatch(r"[-+.\deE]+", part) for part in value) else None
    return value if isinstance(value, list) and len(value) in (2, 3) else None
