"""Where a table's header, rows and totals are, and which way round a matrix is."""

import openpyxl
import pytest
from programs import fluxo, fluxo_json
from tables import TRIANGLE, convert

BOTH = {"LIS>MAD": 700, "MAD>LIS": 300}


@pytest.mark.parametrize(
    "table",
    [
        "from to capacity cost\nP Q 10G 3\nQ P 10G 3\n",
        "# a b capacity (Gbps) cost\nP Q 10 3\n",
        'a b speed cost\n"P" Q 10 Gbps 3\n',
        "Site A  Site B  Remarks    Capacity  Cost\n------  ------  -------  --------  ----\n"
        "P       Q                   10 Gbps     3\n",
        "| a | b | capacity | cost |\n|:--|:--|--:|--:|\n| P | Q | 10G | 3 |\n",
        "a,b,capacity,cost\n,,Gbit/s,\nP,Q,10,3\n",
        "A end,,Z end,,Capacity,Cost\nSite,Port,Site,Port,Gbps,\nP,1,Q,2,10,3\n",
        "a,b,capacity,unit,cost\nP,Q,10,Gbps,3\n",
        "a,b,capacity,cost\nP,Q,10,3\nTotal,,10,\nAll capacities are in Gbit/s\n",
        "a,b,capacity,cost\nP,Q,10G,3\n,,10G,\n",
        "a,b,capacity,cost\nP,Q,10G,3\na,b,capacity,cost\nGrand total,1 link,10G,\n",
    ],
)
def test_a_table_is_found_in_any_shape(tmp_path, table):
    read = convert(tmp_path, table)
    assert read.links("source", "target", "capacity", "cost") == [("P", "Q", 10000, 3)]
    assert read.warnings == ""


def test_spaces_do_not_move_a_cell_into_a_gap(tmp_path):
    table = "a b capacity cost delay\nP Q 10 3 1\nQ R 10 3 1\nR S 10 7\n"
    assert '0.csv:4: the row is the one cell "R S 10 7"' in convert(tmp_path, table, status=1).error


def test_a_row_of_data_is_no_header(tmp_path):
    rows = "k1,A,B,40,2\nk2,B,C,30,5\n"
    read = convert(tmp_path, "Key,Left,Right,Capacity,Weight\n" + rows)
    assert read.links("capacity", "cost") == [(40, 2), (30, 5)]
    assert "no header" in convert(tmp_path, rows, status=1).error
    numbers = ["source=2", "target=3", "capacity=4", "cost=5"]
    read = convert(tmp_path, rows, flags=[word for one in numbers for word in ("--column", one)])
    assert read.links("capacity", "cost") == [(40, 2), (30, 5)]


def test_demands_with_no_header_are_known_by_their_nodes(tmp_path):
    demands = "LIS MAD 700\nMAD LIS 300\n"
    read = convert(tmp_path, TRIANGLE, demands)
    flags = ["--column", "1.csv:source=1", "--column", "1.csv:target=2"]
    assert read.volumes == BOTH and " ".join(flags) in read.warnings
    read = convert(tmp_path, TRIANGLE, demands, flags=[*flags, "--column", "1.csv:volume=3"])
    assert read.volumes == BOTH and "--column" not in read.warnings


@pytest.mark.parametrize("first", ["#MAD,PAR", "# MAD,PAR"])
def test_a_row_may_be_commented_out(tmp_path, first):
    read = convert(tmp_path, f"a,b,capacity\nLIS,MAD,5\n{first},5\n")
    assert read.links("link") == ["LIS-MAD"] and "commented out" in read.warnings
    assert convert(tmp_path, "id,a,b,capacity\n#1,P,Q,5\n#2,Q,R,5\n").links("link") == ["#1", "#2"]


def test_the_total_of_one_pair_is_skipped(tmp_path):
    table = "from,to,class,traffic\nLIS,MAD,voice,1G\nLIS,MAD,data,2G\nLIS,MAD,Total,3G\n"
    assert sum(convert(tmp_path, TRIANGLE, table).volumes.values()) == 3000


@pytest.mark.parametrize(
    "table, first",
    [
        ("source,target\nUS,NE\nNE,US\n", ("US", "NE")),
        ("A,B,capacity\nB,1,5\n1,2,5\n", ("B", "1")),
        ("Owner,Start,End\nBob,Jan,Feb\na,b,capacity\nP,Q,5\n", ("P", "Q")),
        ("a,b,capacity,2025\na,b,10,4\n", ("a", "b")),
    ],
)
def test_a_plain_header_holds_whatever_the_nodes_are_called(tmp_path, table, first):
    read = convert(tmp_path, table, flags=["--default-capacity", 1])
    assert read.links("source", "target")[0] == first


def test_a_node_may_be_called_total(tmp_path):
    links = "a,b,capacity\nSUM,Total-HQ,5\n"
    read = convert(tmp_path, links, "from,to,volume\nSUM,Total-HQ,2\nSUM,Total,2\nSum,,2\n")
    assert read.volumes == {"SUM>Total-HQ": 2} and "skipped as totals: 2" in read.messages


@pytest.mark.parametrize(
    "matrix",
    [
        "from/to,LIS,MAD\nLIS,0,700\nMAD,300,0\n",
        "dst \\ src,LIS,MAD\nLIS,0,300\nMAD,700,0\n",
        "To → From ↓,LIS,MAD\nLIS,0,700\nMAD,300,0\n",
        "Site to site: rows are targets and columns sources\n,LIS,MAD\nLIS,,300\nMAD,700\n",
        ",Source\nDestination,LIS,MAD\nLIS,,300\nMAD,700,\n",
        ",LIS,MAD,Sum,Remarks\nLIS,x,700,700,new\nMAD,300,x,300\nGrand Total,300,700,1000\n",
        "Mbps,,From\n,,LIS,MAD\nTo,LIS,0,300\n,MAD,700,0\n",
        "Source\n,LIS,MAD\nLIS,0,700\nMAD,300,0\n",
        ",,LIS,MAD\n,LIS,-,700\n,MAD,300,-\n",
        "      LIS   MAD\nLIS         700\nMAD   300\n",
        "LIS MAD\nLIS - 700\nMAD 300 -\n",
        "LIS,MAD\n0,700\n300,0\n",
        "MAD,LIS,\n700,0,LIS\n0,300,MAD\n",
        "```\n,MAD,LIS\n,-,-\nLIS,700,0\nMAD,0,300\n```\n",
        "LIS,0,700\nMAD,300,0\n",
    ],
)
def test_a_matrix_is_read_the_way_round_that_it_says(tmp_path, matrix):
    assert convert(tmp_path, TRIANGLE, matrix).volumes == BOTH


def test_a_corner_that_could_label_either_side_is_refused(tmp_path):
    matrix = "To,LIS,MAD\nLIS,0,300\nMAD,700,0\n"
    assert "--matrix-rows targets" in convert(tmp_path, TRIANGLE, matrix, status=1).error
    assert convert(tmp_path, TRIANGLE, matrix, flags=["--matrix-rows", "targets"]).volumes == BOTH


@pytest.mark.parametrize("gap", [" ", ",", "\t"])
def test_a_matrix_with_no_header_has_the_nodes_in_the_order_of_the_topology(tmp_path, gap):
    matrix = "0 700 0\n300 0 0\n0 50 0\n".replace(" ", gap)
    read = convert(tmp_path, TRIANGLE, matrix)
    assert {pair: v for pair, v in read.volumes.items() if v} == {**BOTH, "PAR>MAD": 50}
    assert 'order: "LIS", "MAD", "PAR"' in read.warnings

    read = convert(tmp_path, "a,b,capacity\n3,2,900\n2,1,900\n", matrix)
    assert {pair: v for pair, v in read.volumes.items() if v} == {"1>2": 700, "2>1": 300, "3>2": 50}
    assert read.warnings == ""

    error = convert(tmp_path, TRIANGLE + "PAR,ROM,1G\n", matrix, status=1).error
    assert "a matrix for this topology has 4 rows of 4 numbers" in error
    assert "needs a topology" in convert(tmp_path, matrix, status=1).error


def test_a_matrix_on_each_line_is_a_series(daemon):
    daemon.cli("load", "-", input="a,b,capacity\n0,1,100\n")
    steps = daemon.cli("replay", "-", "--interval", 0, "--json", input="0 7 3 0\n0 9 2 0\n").stdout
    assert len(steps.splitlines()) == 2
    assert [demand["volume"] for demand in daemon.network()["demands"]] == [9, 2]


@pytest.mark.parametrize(
    "matrix, warning",
    [
        (",LIS,MAD,PAR\nLIS,,1G,2G\nMAD,,,3G\nPAR,,,\n", "only half of the matrix is filled"),
        ("Distance (km)\n,LIS,MAD\nLIS,0,503\nMAD,503,0\n", "speaks of another measure"),
    ],
)
def test_a_matrix_that_may_mean_something_else_gets_a_warning(tmp_path, matrix, warning):
    assert warning in convert(tmp_path, TRIANGLE, matrix).warnings


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_read_without_its_notes_and_distances(tmp_path):
    sheets = {
        "Notes": [["Draft for the board"], ["Ask planning, not us"]],
        "Traffic": [["Site A", "Site B", "Bandwidth"], ["P", "Q", 4]],
        "Circuits": [["Site A", "Site B", "Bandwidth"], ["P", "Q", 10]],
        "Routers": [["Hostname"], ["Q"], ["P"]],
        "Distances": [["", "P", "Q"], ["P", 0, 80], ["Q", 80, 0]],
    }
    network = fluxo_json("convert", workbook(tmp_path / "plan.xlsx", **sheets))
    assert [node["id"] for node in network["nodes"]] == ["P", "Q"]
    assert [arc["capacity"] for arc in network["arcs"]] == [10, 10]
    assert [demand["volume"] for demand in network["demands"]] == [4]


def test_two_sheets_of_demands_are_refused_until_the_user_chooses(tmp_path):
    path = workbook(
        tmp_path / "plan.xlsx",
        Links=[["a", "b", "capacity"], ["P", "Q", 10]],
        Now=[["from", "to", "traffic"], ["P", "Q", 4]],
        Later=[["from", "to", "traffic"], ["P", "Q", 6]],
    )
    error = fluxo("convert", path, status=1).stderr
    assert '"Now" and "Later" both hold demands' in error and "--sheet" in error
    flags = ["--sheet", "links", "--sheet", "Later", "--unit", "Later=Gbps"]
    assert [d["volume"] for d in fluxo_json("convert", path, *flags)["demands"]] == [6000]


def test_a_sheet_that_is_called_demands_is_not_skipped(tmp_path):
    links = [["a", "b", "capacity"], ["P", "Q", 10]]
    path = workbook(tmp_path / "plan.xlsx", Links=links, Demands=[["Who", "Much"], ["P", 4]])
    assert '"Who" is not used' in fluxo("convert", path, status=1).stderr


def test_a_number_in_a_workbook_keeps_its_point_beside_text_with_a_comma(tmp_path):
    def links(number):
        rows = [["a", "b", "capacity"], ["P", "Q", number], ["Q", "R", "1,5"]]
        return workbook(tmp_path / "plan.xlsx", Links=rows)

    arcs = fluxo_json("convert", links(2.25))["arcs"]
    assert [arc["capacity"] for arc in arcs[::2]] == [2.25, 1.5]
    assert "make those cells numbers" in fluxo("convert", links(2.125), status=1).stderr
