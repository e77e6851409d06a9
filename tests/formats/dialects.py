"""Writers of each dialect, from rows of (source, target, availability)."""

import json
from xml.sax.saxutils import quoteattr

from tests.formats.helpers import workbook


def _nodes(rows):
    return {name: at for at, name in enumerate(dict.fromkeys(n for r in rows for n in r[:2]), 1)}


def _lines(template, rows):
    return "".join(template.format(*row) + "\n" for row in rows)


def _numbered(rows):
    number = _nodes(rows)
    return [(number[a], number[b], up) for a, b, up in rows]


def _decimal_commas(rows):
    return [(a, b, str(up).replace(".", ",")) for a, b, up in rows]


def gml(rows):
    nodes = _lines('node [ id {1} label "{0}" ]', _nodes(rows).items())
    links = _lines("edge [ source {} target {} availability {} ]", _numbered(rows))
    return f"graph [\n{nodes}{links}]"


def graphml(rows):
    nodes = "".join(f"<node id={quoteattr(name)}/>\n" for name in _nodes(rows))
    links = _lines('<edge source="{}" target="{}"><data key="p">{}</data></edge>', rows)
    key = '<key id="p" for="edge" attr.name="availability"/>'
    return f'<graphml>{key}<graph edgedefault="undirected">{nodes}{links}</graph></graphml>'


def pajek(rows):
    nodes = _lines('{1} "{0}"', _nodes(rows).items())
    return f"*Vertices {len(_nodes(rows))}\n{nodes}*Edges\n{_lines('{} {} {}', _numbered(rows))}"


def node_link(rows):
    links = [{"source": a, "target": b, "availability": up} for a, b, up in rows]
    return json.dumps({"nodes": [{"id": name} for name in _nodes(rows)], "links": links})


def matrix(rows):
    up = {pair: str(p) for a, b, p in rows for pair in ((a, b), (b, a))}
    names = list(_nodes(rows))
    body = (",".join([a, *(up.get((a, b), "0") for b in names)]) for a in names)
    return "\n".join([",".join(["", *names]), *body])


DIALECTS = {
    "spaces": lambda rows: _lines("{} {} {}", rows),
    "tabs": lambda rows: _lines("{}\t{}\t{}\r", rows),
    "commas": lambda rows: _lines("{}, {}, {}", rows),
    "header": lambda rows: "source,target,availability\n" + _lines("{},{},{}", rows),
    "quotes": lambda rows: _lines('"{}" "{}" {}', rows),
    "semicolons": lambda rows: "Title\nP;To;From\n" + _lines("{2};{1};{0}", _decimal_commas(rows)),
    "decimal commas": lambda rows: _lines("{} {} {}", _decimal_commas(rows)),
    "UTF-16": lambda rows: ("# u v p\n" + _lines("{}\t{}\t{}", rows)).encode("utf-16"),
    "counts": lambda rows: f"{len(_nodes(rows))} {len(rows)}\n" + _lines("{} {} {}", rows),
    "both directions": lambda rows: _lines("{0} {1} {2}\n{1} {0} {2}", rows),
    "dictionaries": lambda rows: _lines("{} {} {{'availability': {}}}", rows),
    "DIMACS": lambda rows: "p g\n" + _lines("e {} {} {}", rows),
    "DOT": lambda rows: "graph {\n" + _lines('"{}" -- "{}" [availability={}];', rows) + "}",
    "GML": gml,
    "GraphML": graphml,
    "Pajek": pajek,
    "JSON": node_link,
    "matrix": matrix,
    "workbook": lambda rows: workbook(Sheet=[("From", "To", "Availability"), *rows]),
}
