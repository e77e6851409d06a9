"""Files in which the links are not simply the first two columns of the only table."""

import networkx as nx
import pandas as pd
import pytest

from netrel import InputError
from tests.formats.helpers import noted, pairs, read, workbook

GRAPH = nx.circulant_graph(40, [1, 3])
LINKS = list(GRAPH.edges)
NUMBERED = " ".join(f"{a}-{b}" for a, b in LINKS)
NAMED = " ".join(f"S{a}-S{b}" for a, b in LINKS)


def links(pattern):
    rows = (
        pattern.format(a=a, b=b, k=k, port=k % 5, other=k % 3) for k, (a, b) in enumerate(LINKS)
    )
    return "\n".join(rows) + "\n"


def nodes(pattern):
    rows = (pattern.format(n=n, x=5 + n / 8, y=50.1 + n % 7, far=500 + 7 * n) for n in GRAPH)
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (nodes("{n} Town{n}") + "#\n" + links("{a} {b}"), NUMBERED),
        ("# nodes\n" + nodes("{n} {far} {far}") + "# edges\n" + links("{a} {b} 70"), NUMBERED),
        (nodes("{n} {x} {y}") + "\n" + links("{a} {b} 70"), NUMBERED),
        ("40 80\n" + nodes("{n}\t{far}\t{far}") + links("{a}\t{b}\t70"), NUMBERED),
        ("40\n" + nodes("S{n}") + "80\n" + links("S{a} S{b} 70"), NAMED),
        (nodes("S{n}") + links("S{a} S{b}"), NAMED),
        ("router\n" + nodes("S{n} NA 2 6") + "link\n" + links("S{a} S{b} 10Gbps 5ms"), NAMED),
        (
            "NODES 40\nlabel x y\n"
            + nodes("Town{n} {x} {y}")
            + "\nEDGES 80\nlabel src dest weight\n"
            + links("edge{k} {a} {b} 10"),
            NUMBERED,
        ),
        (
            "nodedef>name VARCHAR,label VARCHAR\n"
            + nodes("S{n},Site {n}")
            + "edgedef>node1 VARCHAR,node2 VARCHAR\n"
            + links("S{a},S{b}"),
            NAMED,
        ),
    ],
    ids=range(9),
)
def test_a_table_of_nodes_is_not_read_as_links(text, expected):
    net = read(text)
    assert (pairs(net), len(net.nodes)) == (expected, 40)
    assert noted(net, "If they are links, set header_row=0")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("in_a_sheet", [False, True])
def test_the_nodes_beside_the_links_keep_their_values(order, in_a_sheet):
    tables = ["site,lon,lat\n" + nodes("S{n},{x},{y}"), "from,to,km\n" + links("S{a},S{b},70")]
    text = "\n".join(tables[::order])
    net = read(workbook(All=[row.split(",") for row in text.splitlines()]) if in_a_sheet else text)
    assert pairs(net) == NAMED
    assert set(net.links["length_km"]) == {70}
    assert net.nodes.loc["S8", ["lon", "lat"]].tolist() == [6, 51.1]


@pytest.mark.parametrize(
    "text",
    [
        "s1 h1\ns2 h2\ns3 h3\n\ns1 s2\ns2 s3",
        "# access\na hub\nb hub\nc hub\n# core\na b\nb c",
        "1 4\n2 5\n3 6\n\n1 2\n2 3",
        "# nodes: 4\n1 2\n2 3\n3 4\n\n1 3\n1 4",
    ],
)
def test_links_in_groups_are_all_links(text):
    assert len(read(text).links) == 5


def test_header_row_0_makes_every_row_a_link():
    assert len(read("1 a\n2 b\n3 c\n#\n1 2\n2 3", header_row=0).links) == 5


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ref,Substation A,Substation B,kV\n" + links("{port},S{a},S{b},220"), NAMED),
        ("Bay,Hall,IXP1,IXP2\n" + links("B{port},H{other},{a},{b}").replace("\n", ",\n"), NUMBERED),
        ("Line,Owner,Left,Right,km\n" + links("L{k},Firm{other},S{a},S{b},4"), NAMED),
        ("l_id,v_id_1,v_id_2\n" + links("{k},{a},{b}"), NUMBERED),
        ("Local Device,Local Port,Remote Device\n" + links("S{a},eth{port},S{b}"), NAMED),
        ("hostname,interface,neighbor,its port\n" + links("S{a},e{port},S{b},e{other}"), NAMED),
        (links("S{a} eth{port} S{b} eth{other}"), NAMED),
        ("Router,Connected To\n" + links("S{a},S{b}"), NAMED),
        ("起点,终点\n" + links("S{a},S{b}"), NAMED),
        ('"from" "to"\n' + links('"{k}" {a} {b}'), NUMBERED),
        (nx.to_pandas_edgelist(GRAPH).to_string(), NUMBERED),
        (pd.DataFrame(LINKS).to_csv(), NUMBERED),
        ("c a comment\np tw 40 80\n" + links("{a} {b}"), NUMBERED),
    ],
    ids=range(13),
)
def test_the_ends_are_found_wherever_they_stand(text, expected):
    assert pairs(read(text)) == expected


def test_ends_that_share_no_name_are_questioned():
    net = read(links("S{a} T{b} 70"))
    assert len(net.links) == 80
    assert noted(net, "The ends are in doubt")
    assert not noted(read(links("S{a} S{b} 70")), "in doubt")


@pytest.mark.parametrize("first", ["source sink 0.5", "start end 0.5", "local remote 0.5"])
def test_nodes_may_be_named_as_headers_are(first):
    a, b, _ = first.split()
    assert pairs(read(f"{first}\n{a} x 0.9\nx {b} 0.9")) == f"{a}-{b} {a}-x x-{b}"


@pytest.mark.parametrize(
    "rows",
    [
        nx.incidence_matrix(GRAPH).toarray().astype(int).tolist(),
        2 * nx.to_numpy_array(GRAPH, dtype=int).tolist(),
        list(zip(*LINKS, strict=True)),
    ],
    ids=["incidence", "two matrices", "a row for each end"],
)
def test_wide_rows_that_are_no_square_matrix_are_refused(rows):
    with pytest.raises(InputError, match="no square matrix"):
        read("\n".join(" ".join(map(str, row)) for row in rows))


def test_an_upper_triangle_may_start_at_the_diagonal():
    assert pairs(read("0 5 0 7\n0 2 0\n0 3\n0")) == "1-2 1-4 2-3 3-4"


def test_a_far_larger_repeated_value_in_a_matrix_is_questioned():
    text = "0 5 7 {0}\n5 0 2 {0}\n7 2 0 3\n{0} {0} 3 0"
    assert noted(read(text.format(100000)), "If it stands for no link")
    assert not noted(read(text.format(9)), "If it stands for no link")


@pytest.mark.parametrize(
    "text", ["site,lon,lat\n" + nodes("S{n},{x},{y}"), "source,availability\na,0.9\nb,0.8"]
)
def test_values_are_not_taken_for_an_end(text):
    with pytest.raises(InputError, match="no two columns of node names"):
        read(text)
