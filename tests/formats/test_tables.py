"""Matrices, workbooks, and the tables of nodes and demands that go with a network."""

import datetime
from pathlib import Path

import pytest

import netrel
from netrel import InputError
from tests.formats import samples
from tests.formats.helpers import noted, pairs, read, workbook

PATH = "a b\nb c"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 0\n1 0 1\n0 1 0", "1-2 2-3"),
        ("0 1 0\n0 0 1\n0 0 0", "1-2 2-3"),
        ("1 1 0\n1 1 1\n0 1 1", "1-2 2-3"),
        ("3\n0 5 inf\n5 0 7\n-1 7 0", "1-2 2-3"),
        ("[[0, 1, 0],\n [1, 0, 1],\n [0, 1, 0]]", "1-2 2-3"),
        ("[[0, 1, 0], [1, 0, 1], [0, 1, 0]]", "1-2 2-3"),
        ("[[0 1 0]\n [1 0 1]\n [0 1 0]]", "1-2 2-3"),
        ("0\n5 0\n0 7 0\n0 0 2 0", "2-1 3-2 4-3"),
        ("0 0.9\n0.9 0", "1-2"),
        ("999 5 999\n5 999 7\n999 7 999", "1-2 2-3"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0", "0-1 1-2"),
        (samples.MATRIX, "u-v v-w"),
        ("Distances\n\nfrom/to;a;b;c\na;-;5;\nb;5;-;7\nc;;7;-", "a-b b-c"),
        (",a,b,c\na,,5,\nb,,,7\nc,,,", "a-b b-c"),
        ("  a b c\na 0 1 0\nb 1 0 1\nc 0 1 0", "a-b b-c"),
        ("\t1\t2\t3\n1\t\t1\n2\t1\t\t1\n3\t\t1", "1-2 2-3"),
        (",c,b,a\na,0,1,0\nb,1,0,1\nc,0,1,0", "a-b b-c"),
        ("x,y,z\n0,1,0\n1,0,1\n0,1,0", "x-y y-z"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0", "a-b b-c"),
        ("x 0 1 0\ny 1 0 1\nz 0 1 0", "x-y y-z"),
        ("a,b,c,\n0,1,0,a\n1,0,1,b\n0,1,0,c", "a-b b-c"),
        (",a,b,c,Total,Note\na,0,1,0,1,ok\nb,1,0,1,2,ok\nc,0,1,0,1,\nTotal,1,2,1,4,", "a-b b-c"),
        (",a,b,c\na,,x,\nb,x,,x\nc,,x,", "a-b b-c"),
    ],
)
def test_matrices(text, expected):
    assert pairs(read(text)) == expected


def test_what_a_matrix_holds():
    assert read(samples.MATRIX).links["length_km"].tolist() == [7, 3]
    assert read(samples.MATRIX, columns={3: "capacity"}).links["capacity"].tolist() == [7, 3]
    assert read("0 0,9 0\n0,8 0 1\n0 1 0").links["availability"].tolist() == [0.8, 1]
    assert read("0 999 5\n999 0 1200\n5 1200 0").links["length_km"].tolist() == [999, 5, 1200]
    assert len(read("0 1 0\n1 0 0\n0 0 0").nodes) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,1,1\nb,1,0,1\nd,1,1,0", "different labels"),
        (",a,b,c\na,0,5,1\nb,5,0,oops\nc,1,2,0", "Line 3 has length 'oops'"),
        ("0 1 1 1 1\n1 0 1 1 1\n1 1 0 1\n1 1 1 0 1\n1 1 1 1 0", "Line 3 has 4 cells"),
        ("0 1 1 1\n1 0 1 1\n1 1 0 1", "matrix has 3 rows"),
    ],
)
def test_damaged_matrices_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


BOOK = workbook(
    About=[["Read me"], ["Made by", "Ann"]],
    Sites=[["Sites"], ["No", "City", "Latitude", "Longitude"], [1, "Oslo", 59.9, 10.7], [2, 7]],
    Spares=[["Node A", "Node Z"], ["x", "y"]],
    Links=[
        ["A title"],
        [],
        [None, "Node A", "Node Z", "Distance (km)", "MTTR", "Distance (km)"],
        [None, "Oslo", 7.0, 120.5, datetime.time(4, 30), 999],
    ],
    Traffic=[[None, "Oslo", 7], ["Oslo", 0, 5], [7, 3, 0]],
)


def test_a_workbook_with_links_nodes_and_demands():
    net = read(BOOK)
    assert pairs(net) == "Oslo-7"
    assert net.links.loc[0, ["length_km", "mttr"]].tolist() == [120.5, 4.5]
    assert net.nodes["lat"]["Oslo"] == 59.9
    assert net.demands.to_numpy().tolist() == [["Oslo", "7", 5], ["7", "Oslo", 3]]
    assert noted(net, "Sheets not used: 'About', 'Spares'")


def test_the_user_picks_the_sheet():
    assert pairs(read(BOOK, sheet="Spares")) == pairs(read(BOOK, sheet=3)) == "x-y"
    with pytest.raises(InputError, match="no sheet 'Nope'"):
        read(BOOK, sheet="Nope")


def test_a_workbook_names_the_row_of_a_bad_cell():
    with pytest.raises(InputError, match="Row 3 of 'S' has availability"):
        read(workbook(S=[["from", "to", "availability"], ["a", "b", 0.9], ["b", "c", "#REF!"]]))


def test_an_old_workbook():
    net = netrel.read_network(Path(__file__).parent / "files" / "old.xls")
    assert net == netrel.Network([("Köln", "7", 0.9)])


def test_a_node_table_is_added():
    table = b"Site;Lat;Lon;Availability\nA;59,9;10,7;99,9%\nb;1\xc2\xb0 S;2;\nd;0;0;1"
    net = read(PATH, nodes=table)
    assert list(net.nodes.index) == ["a", "b", "c", "d"]
    assert net.nodes["availability"].tolist() == [0.999, 1, 1, 1]
    assert net.nodes["lat"][:2].tolist() == [59.9, -1]
    for words in ("adds 1 node with no link", "lacks 'c'", "in spite of case"):
        assert noted(net, words)
    assert read(PATH, nodes=b"name,x,y\na,1.5,2\nb,3,4").planar


def test_a_node_table_overrules_what_the_nodes_had():
    saved = '{"nodes": [{"id": "a", "mttf": 90, "mttr": 10}, {"id": "b"}], "edges": [["a", "b"]]}'
    node = read(saved, nodes=b"name,availability\na,0.5").nodes.loc["a"]
    assert node[["availability", "mttf", "mttr"]].tolist() == [0.5, 10, 10]
    node = read(saved, nodes=b"name,mttr\na,30").nodes.loc["a"]
    assert node[["availability", "mttf", "mttr"]].tolist() == [0.75, 90, 30]


@pytest.mark.parametrize(
    "table",
    [
        b"source,target,rate\na,c,0.5\nc,b,2",
        b"a c 0.5\nc b 2",
        b"to;from;traffic (kbit/s)\nc;a;0,512\nb;c;2,048",
        b",a,b,c\na,0,0,0.5\nb,0,0,0\nc,0,2,0",
        b"0 0 0.5\n0 0 0\n0 2 0",
        workbook(Sheet=[["Origin", "Destination", "Demand"], ["a", "c", 0.5], ["c", "b", 2]]),
    ],
    ids=range(6),
)
def test_demands_are_added(table):
    assert read(PATH, demands=table).demands.to_numpy().tolist() == [["a", "c", 0.5], ["c", "b", 2]]


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ({"nodes": b"name,lat,lon\nx,1,2"}, "No column of the node table holds names"),
        ({"nodes": b"a 1 2\nb 3 4"}, "known meaning"),
        ({"nodes": b"name,lat\na,1\na,2"}, "Line 3 lists the node 'a' again"),
        ({"nodes": b"name,availability\na,1.7"}, "Line 2 has availability '1.7'"),
        ({"demands": b"a c 1\na x 2"}, "Line 2 has a demand at 'x'"),
        ({"demands": b"a c"}, "gives the rate"),
        ({"demands": b"0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0"}, "4 rows and the network 3 nodes"),
    ],
)
def test_bad_side_tables_are_refused(added, message):
    with pytest.raises(InputError, match=message):
        read(PATH, **added)
