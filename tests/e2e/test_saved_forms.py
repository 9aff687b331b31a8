"""Tables as spreadsheets and people save them."""

import csv
import gzip
import io
import json

import pytest
from programs import fluxo

LINKS = [
    ["node_a", "node_b", "capacity", "metric", "delay"],
    ["007", "NA", 12500.5, 1, 0.25],
    ["NA", "São Paulo", 400, 2.5, 3],
]
DEMANDS = [["source", "target", "volume"], ["007", "São Paulo", 40.5], ["NA", "007", 1000]]
MATRIX = [
    ["", "007", "NA", "São Paulo"],
    ["007", 0, "", 40.5],
    ["NA", 1000, 0, ""],
    ["São Paulo", "", "", 0],
]


def text(rows, number=str, heading=str, **dialect):
    out = io.StringIO()
    writer = csv.writer(out, **{"lineterminator": "\n", **dialect})
    writer.writerow(rows[0] if rows is MATRIX else map(heading, rows[0]))
    writer.writerows(
        [cell if isinstance(cell, str) else number(cell) for cell in row] for row in rows[1:]
    )
    return out.getvalue()


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "clean": text,
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: text(rows, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "Windows-1252": lambda rows: text(rows).encode("cp1252"),
    "CRLF": lambda rows: text(rows, lineterminator="\r\n"),
    "CR": lambda rows: text(rows, lineterminator="\r"),
    "no last line end": lambda rows: text(rows).rstrip("\n"),
    "decimal commas": lambda rows: text(rows, lambda n: str(n).replace(".", ","), delimiter=";"),
    "German thousands": lambda rows: text(rows, german, delimiter=";"),
    "English thousands": lambda rows: text(rows, "{:,.2f}".format),
    "exponents": lambda rows: text(rows, "{:E}".format),
    "tabs": lambda rows: text(rows, delimiter="\t"),
    "quotes": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "spaces after commas": lambda rows: text(rows).replace(",", ", "),
    "other headers": lambda rows: text(rows, heading=lambda h: f" {h.replace('_', ' ').title()} "),
    "a title": lambda rows: "Backbone, March 2026,,\n,,\n" + text(rows),
    "Excel's separator line": lambda rows: "sep=;\n" + text(rows, delimiter=";"),
    "empty rows and columns": lambda rows: text(rows).replace("\n", ",,\n\n,,,\n"),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
}


def convert(folder, *contents, flags=(), status=0):
    paths = [folder / f"{i}.csv" for i in range(len(contents))]
    for path, content in zip(paths, contents):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    result = fluxo("convert", *paths, *flags, status=status)
    return json.loads(result.stdout or "null"), result.stderr.replace(f"{folder}/", "")


def fields(elements, *names):
    return [[element[name] for name in names] for element in elements]


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_same_network(tmp_path, form):
    for traffic in (DEMANDS, MATRIX):
        network, notes = convert(tmp_path, FORMS[form](traffic), FORMS[form](LINKS))
        arcs = fields(network["arcs"], "source", "target", "capacity", "cost", "delay_ms")
        assert arcs[::2] == LINKS[1:]
        assert arcs[1::2] == [[b, a, *rest] for a, b, *rest in LINKS[1:]]
        assert fields(network["demands"], "source", "target", "volume") == DEMANDS[1:]
        assert "warning" not in notes


@pytest.mark.parametrize(
    "heading, cell, capacity",
    [
        ("bandwidth", "10G", 10000),
        ("capacity", "400 Mbps", 400),
        ("speed", "64 kbit/s", 0.064),
        ("capacity", "5 MB/s", 40),
        ("Capacity (Gbit/s)", "2.5", 2500),
        ("capacity_gbps", "100M", 100),
    ],
)
def test_units_become_megabits_a_second(tmp_path, heading, cell, capacity):
    network, notes = convert(tmp_path, f"node_a,node_b,{heading}\nA,B,{cell}\n")
    assert network["arcs"][0]["capacity"] == capacity
    assert "Mbit/s" in notes


def test_one_way_rows_with_no_reverse_get_a_warning_and_a_flag(tmp_path):
    table = "src,dst,capacity\nA,B,1\nB,C,1\n"
    network, notes = convert(tmp_path, table)
    assert len(network["arcs"]) == 2 and "warning: 0.csv: no arc has its reverse" in notes
    network, notes = convert(tmp_path, table, flags=["--direction", "two-way"])
    assert len(network["arcs"]) == 4 and "warning" not in notes


def test_a_doubtful_number_names_the_flag_that_settles_it(tmp_path):
    table = 'node_a,node_b,capacity\nA,B,"1,234"\n'
    error = convert(tmp_path, table, status=1)[1]
    assert '0.csv:2: capacity: "1,234" could have' in error and "--decimal comma" in error
    for mark, capacity in (("point", 1234), ("comma", 1.234)):
        assert (
            convert(tmp_path, table, flags=["--decimal", mark])[0]["arcs"][0]["capacity"]
            == capacity
        )


@pytest.mark.parametrize(
    "row, error",
    [
        ("007,NA,fast", "1.csv:3: volume must be a number"),
        ("007,NA,10 parsecs", '1.csv:3: volume has the unknown unit "parsecs"'),
        ("007,NA,-1", "1.csv:3: volume must not be negative"),
        ("007,NA", "1.csv:3: volume is empty"),
        ("7,NA,1", '1.csv:3: source: unknown node "7"'),
        (",NA,1", "1.csv:3: source is empty"),
    ],
)
def test_no_row_is_dropped_in_silence(tmp_path, row, error):
    demands = f"source,target,volume\nNA,007,1\n{row}\n"
    assert error in convert(tmp_path, text(LINKS), demands, status=1)[1]


def test_rows_on_one_pair_stay_apart(tmp_path):
    network, notes = convert(tmp_path, text(LINKS), "src,dst,traffic\nNA,007,1\nNA,007,2\n")
    assert fields(network["demands"], "id", "volume") == [["NA>007", 1], ["NA>007#2", 2]]
    assert "repeat an earlier pair" in notes


def test_dates_may_have_any_usual_spelling_unless_day_and_month_are_in_doubt(daemon):
    daemon.cli("load", "-", input=text(LINKS))

    def replay(spelling, days, *flags, status=0):
        rows = "".join(f'"{spelling.format(day=day)}",007,NA,1\n' for day in days)
        series = "time,source,target,volume\n" + rows
        result = daemon.cli(
            "replay", "-", "--interval", 0, "--json", *flags, input=series, status=status
        )
        return (
            result.stderr
            if status
            else [json.loads(line)["time"] for line in result.stdout.splitlines()]
        )

    expected = ["2026-03-02T14:05:00Z", "2026-03-13T14:05:00Z"]
    for spelling in (
        "2026-03-{day:02}T14:05:00Z",
        "2026-03-{day:02}T15:05:00.000+01:00",
        "2026/03/{day:02} 14:05",
        "{day:02}.03.2026 14:05",
        "{day}/3/2026 14:05:00",
        "3/{day}/26 2:05 PM",
        "{day}-Mar-26 14:05",
        "March {day}, 2026 2:05 PM",
        "202603{day:02}-1405",
    ):
        assert replay(spelling, [13, 2]) == expected, spelling
    doubtful = "{day:02}/03/2026 14:05"
    assert "--date-order day-first" in replay(doubtful, [2], status=1)
    assert replay(doubtful, [2], "--date-order", "day-first") == expected[:1]
    assert replay(doubtful, [2], "--date-order", "month-first") == ["2026-02-03T14:05:00Z"]


def test_a_matrix_may_spell_its_headings_in_another_case_and_names_a_mistyped_node(tmp_path):
    network = convert(tmp_path, text(LINKS), ",na,007\nNA,0,1\n007,2,0\n")[0]
    assert fields(network["demands"], "id", "volume") == [["NA>007", 1], ["007>NA", 2]]
    error = convert(tmp_path, text(LINKS), ",NA,007\nNX,0,1\n007,2,0\n", status=1)[1]
    assert '1.csv:2: column 1: unknown node "NX"' in error


def test_a_column_with_an_unknown_unit_gets_a_warning(tmp_path):
    notes = convert(tmp_path, "node_a,node_b,capacity,delay (ticks)\nA,B,1,2\n")[1]
    assert 'warning: 0.csv: "delay (ticks)" is not understood' in notes
