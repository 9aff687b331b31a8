"""Workbooks as spreadsheets, libraries and people save them."""

import datetime
import gzip
import io
import json
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from programs import SANITIZED, fluxo
from test_formats import little_memory
from test_saved_forms import DEMANDS, LINKS, MATRIX, fields

HEADER = ["node_a", "node_b", "capacity"]
TRANSITIONAL = (
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
)
STRICT = (
    "http://purl.oclc.org/ooxml/spreadsheetml/main",
    "http://purl.oclc.org/ooxml/officeDocument/relationships",
)


def by_openpyxl(edit=lambda sheet: None, **sheets):
    """`edit` gets the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book.worksheets[0])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def by_xlsxwriter(options=None, **sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def zipped(parts):
    """A part is a text, or a list of pieces."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, pieces in parts.items():
            with archive.open(name, "w") as part:
                for piece in [pieces] if isinstance(pieces, str) else pieces:
                    part.write(piece.encode())
    return out.getvalue()


def from_xml(rows, strings="", spaces=TRANSITIONAL, prolog=""):
    """One sheet, in which each element has the prefix x."""
    main, related = spaces
    space = f'xmlns:x="{main}" xmlns:rel="{related}"'

    def relations(**targets):
        listed = "".join(
            f'<Relationship Id="{kind}" Type="{related}/{kind}" Target="{target}"/>'
            for kind, target in targets.items()
        )
        return f"<Relationships>{listed}</Relationships>"

    return zipped(
        {
            "xl/data/one.xml": [
                f"{prolog}<x:worksheet {space}><x:sheetData>",
                *([rows] if isinstance(rows, str) else rows),
                "</x:sheetData></x:worksheet>",
            ],
            "_rels/.rels": relations(officeDocument="/xl/book.xml"),
            "xl/book.xml": f'<x:workbook {space}><x:sheets><x:sheet name="Links" sheetId="7" '
            'rel:id="worksheet"/></x:sheets></x:workbook>',
            "xl/_rels/book.xml.rels": relations(
                worksheet="../xl/data/one.xml", sharedStrings="/xl/texts.xml"
            ),
            "xl/Texts.xml": f"<x:sst {space}>{strings}</x:sst>",
        }
    )


def inline(*texts):
    return "".join(f'<x:c t="inlineStr"><x:is><x:t>{text}</x:t></x:is></x:c>' for text in texts)


def convert(folder, content, status=0, **options):
    (folder / "plan.xlsx").write_bytes(content)
    result = fluxo("convert", "plan.xlsx", status=status, cwd=folder, **options)
    return json.loads(result.stdout or "null"), result.stderr


def links_of(network, *names):
    return fields(network["arcs"][::2], *(names or ("source", "target", "capacity")))


def reshaped(change):
    return lambda **sheets: by_openpyxl(**{name: change(rows) for name, rows in sheets.items()})


def as_text(spell):
    return reshaped(
        lambda rows: [[c if isinstance(c, str) else spell(c) for c in row] for row in rows]
    )


def formatted(code):
    def edit(first):
        for sheet in first.parent:
            for row in sheet:
                for cell in row:
                    cell.number_format = code

    return lambda **sheets: by_openpyxl(edit, **sheets)


def other_headers(rows):
    header = [f" {heading.replace('_', ' ').title()} " for heading in rows[0]]
    return rows if rows is MATRIX else [header, *rows[1:]]


FORMS = {
    "openpyxl": by_openpyxl,
    "XlsxWriter": by_xlsxwriter,
    "inline strings": lambda **sheets: by_xlsxwriter({"constant_memory": True}, **sheets),
    "numbers as text": as_text(str),
    "decimal commas as text": as_text(lambda number: str(number).replace(".", ",")),
    "English thousands as text": as_text("{:,.2f}".format),
    "rounded thousands": formatted("#,##0"),
    "exponents": formatted("0.00E+00"),
    "accounting": formatted('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'),
    "a locale's currency": formatted("#,##0.00\\ [$€-407];[Red]\\-#,##0.00\\ [$€-407]"),
    "other headers": reshaped(other_headers),
    "a title": reshaped(lambda rows: [["Backbone, March 2026"], [], *rows]),
    "a title in brackets": reshaped(lambda rows: [["[draft]"], *rows]),
    "empty rows and columns": reshaped(
        lambda rows: [line for row in rows for line in ([*row, "", " "], [])]
    ),
    "an empty sheet": lambda **sheets: by_openpyxl(Sheet1=[], **sheets),
    "gzip": lambda **sheets: gzip.compress(by_openpyxl(**sheets)),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_same_network(tmp_path, form):
    for traffic in (DEMANDS, MATRIX):
        network, notes = convert(tmp_path, FORMS[form](Traffic=traffic, Links=LINKS))
        assert links_of(network, "source", "target", "capacity", "cost", "delay_ms") == LINKS[1:]
        assert fields(network["demands"], "source", "target", "volume") == DEMANDS[1:]
        assert network["name"] == "plan" and "warning" not in notes


@pytest.mark.parametrize(
    "code, is_price", [('"$"#,##0', True), ("0\\ [$€-407]", True), ("[$-407]0", False)]
)
def test_a_price_is_read_with_a_note(tmp_path, code, is_price):
    notes = convert(tmp_path, formatted(code)(Links=LINKS))[1]
    assert ("--column cost=none" in notes) == is_price


@pytest.mark.parametrize("spaces", [TRANSITIONAL, STRICT])
def test_prefixes_rich_text_escapes_and_cells_with_no_reference_are_read(tmp_path, spaces):
    strings = (
        '<x:si><x:r><x:t xml:space="preserve">東京 </x:t></x:r><x:r><x:rPr/><x:t>1</x:t></x:r>'
        "<x:rPh><x:t>トウキョウ</x:t></x:rPh></x:si>"
    )
    rows = (
        f"<x:row>{inline(*HEADER, 'down')}</x:row>"
        f'<x:row><x:c t="s"><x:v>0</x:v></x:c>{inline("a_x005F_x0041__x00E9__xD83D__xDE00_")}'
        '<x:c><x:v>2.2999999999999998</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c></x:row>'
        '<x:row r="9"><x:c t="str"><x:f>Z1</x:f><x:v>"B", C</x:v></x:c><x:c><x:v>7.0</x:v></x:c>'
        '<x:c r="C9"><x:f>2*5</x:f><x:v>1E1</x:v></x:c><x:c t="str"><x:f>""</x:f><x:v/></x:c>'
        "</x:row>"
    )
    network, notes = convert(tmp_path, from_xml(rows, strings, spaces))
    assert links_of(network) == [["東京 1", "a_x0041_é😀", 2.3], ['"B", C', "7", 10]]
    assert [arc.get("down", False) for arc in network["arcs"][::2]] == [True, False]
    assert "formulas" not in notes


def with_format(place, code, rows):
    return by_openpyxl(lambda sheet: setattr(sheet[place], "number_format", code), Links=rows)


@pytest.mark.parametrize(
    "code, value, capacity",
    [
        ('0 "Gbps"', 2.5, 2500),
        ("0\\ \\G", 10, 10000),
        ('General" kbit/s"', 64, 0.064),
        ('[Blue]#,##0.0 "MB/s";[Red]-0;"-"', 5, 40),
        ('0.0,,, "Gbps"', 25e8, 2500),
        ('[>=1000]0.0,"G";0"M"', 40000, 40000),
        ('[>=1000]0.0,"G";0"M"', 400, 400),
        ('0,"k"', 14000, 14000),
        ("# ?/?", 2.5, 2.5),
    ],
)
def test_a_unit_in_a_number_format_stays_with_the_number(tmp_path, code, value, capacity):
    network = convert(tmp_path, with_format("C2", code, [HEADER, ["A", "B", value]]))[0]
    assert links_of(network) == [["A", "B", capacity]]


@pytest.mark.parametrize(
    "code, value, name",
    [
        ("000", 7, "007"),
        ('"R-"00', 7, "R-07"),
        ("General", 4200000001, "4200000001"),
        ("0%", 0.07, "7%"),
        ("mm-dd-yy", 46082, "2026-03-01"),
        ("d/m/yyyy", 59, "1900-02-28"),
        ("[$-409]d\\-mmm\\-yy\\ h:mm\\ AM/PM;@", 46082.333333333328, "2026-03-01T08:00:00"),
        ("h:mm", 0.75, "18:00:00"),
        ("[h]:mm", 1.5, "36:00:00"),
    ],
)
def test_a_number_is_spelt_as_its_format_means_it(tmp_path, code, value, name):
    network = convert(tmp_path, with_format("A2", code, [HEADER, [value, "B", 1]]))[0]
    assert network["nodes"][0]["id"] == name


def test_a_number_shown_in_thousands_gets_a_warning(tmp_path):
    network, notes = convert(tmp_path, with_format("C2", "0,", [HEADER, ["A", "B", 4000]]))
    assert links_of(network) == [["A", "B", 4000]]
    assert "warning: plan.xlsx[Links]: C2: numbers that are shown in thousands" in notes


@pytest.mark.parametrize("write", [by_openpyxl, by_xlsxwriter])
def test_a_formula_that_was_never_calculated_is_neither_empty_nor_zero(tmp_path, write):
    demands = [DEMANDS[0], ["NA", "007", 1], ["007", "NA", "=C2*2"]]
    error = convert(tmp_path, write(Links=LINKS, Demands=demands), status=1)[1]
    assert "plan.xlsx[Demands]: C3: formulas have not been calculated" in error


def test_an_error_names_the_sheet_and_the_row(tmp_path):
    rows = [[], ["node_a", "node_b", "capacity\n(Gbps)"], ["A", "B", 1], [], ["B", "C", "#REF!"]]
    error = convert(tmp_path, by_openpyxl(Links=rows), status=1)[1]
    assert "plan.xlsx[Links]: C5: cells hold errors" in error and "plan.xlsx[Links]:5: " in error


def test_lines_in_a_cell_are_joined_but_never_into_one_number(tmp_path):
    rows = [["node_a", "node_b", "capacity\n(Gbps)", "srlg"], ["New\nYork", "B", 1, "d1\r\nd2"]]
    network = convert(tmp_path, by_xlsxwriter(Links=rows))[0]
    assert links_of(network, "source", "capacity", "risk_groups") == [
        ["New York", 1000, ["d1", "d2"]]
    ]
    error = convert(tmp_path, by_openpyxl(Links=[HEADER, ["A", "B", "10\n200"]]), status=1)[1]
    assert "plan.xlsx[Links]:2: capacity must be a number" in error


def test_cells_merged_down_a_column_repeat_their_value(tmp_path):
    rows = [HEADER, ["A", "B", 1], [None, "C", 2], [None, "D", 3]]
    network = convert(tmp_path, by_openpyxl(lambda s: s.merge_cells("A2:A6"), Links=rows))[0]
    assert links_of(network) == [["A", "B", 1], ["A", "C", 2], ["A", "D", 3]]


def test_a_hidden_sheet_is_skipped_and_all_else_that_is_hidden_is_read_with_a_warning(tmp_path):
    def edit(sheet):
        sheet.parent["Old"].sheet_state = "hidden"
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions["D"].hidden = True
        sheet["B2"].font = Font(strike=True)

    network, notes = convert(tmp_path, by_openpyxl(edit, Links=LINKS, Old=[HEADER, ["X", "Y", 1]]))
    assert len(network["arcs"]) == 4 and "plan.xlsx[Old]: the sheet is hidden" in notes
    for warning in ("A3: hidden or filtered rows", "D1 and 2 more: hidden col", "B2: cells that"):
        assert f"warning: plan.xlsx[Links]: {warning}" in notes


@pytest.mark.parametrize("setting", [{}, {"epoch": CALENDAR_MAC_1904}, {"iso_dates": True}])
def test_a_daemon_takes_demands_and_dated_series_from_workbooks(tmp_path, daemon, setting):
    def edit(sheet):
        for name, value in setting.items():
            setattr(sheet.parent, name, value)

    book = tmp_path / "plan.xlsx"
    book.write_bytes(by_openpyxl(Links=LINKS))
    daemon.cli("load", book)
    book.write_bytes(by_openpyxl(Demands=DEMANDS))
    daemon.cli("demand", "load", book)
    assert fields(daemon.network()["demands"], "source", "target", "volume") == DEMANDS[1:]

    times = [datetime.datetime(2026, 3, 1, 23, 55), datetime.datetime(2026, 3, 2)]
    series = [["time", *DEMANDS[0]], *([time, "NA", "007", 1] for time in times)]
    book.write_bytes(by_openpyxl(edit, Day=series, Links=LINKS))
    lines = daemon.cli("replay", book, "--interval", 0, "--json").stdout.splitlines()
    assert [json.loads(line)["time"] for line in lines] == [f"{t.isoformat()}Z" for t in times]


def endless():
    return from_xml([f"<x:row>{'<x:c/>' * 10_000}</x:row>"] * 5000)


def understated():
    """The archive's list gives its first part 1,000 bytes."""
    content = bytearray(endless())
    struct.pack_into("<I", content, content.index(b"PK\1\2") + 24, 1000)
    return bytes(content)


@pytest.mark.parametrize(
    "make, message",
    [
        (endless, "it unpacks to more than"),
        (understated, "unpacks to more than it says"),
        (
            lambda: from_xml('<x:row r="1048576"><x:c r="XFD1048576"><x:v>1</x:v></x:c></x:row>'),
            "with XFD1048576 the sheet spans more than 100 million cells",
        ),
        (
            lambda: from_xml(
                ["<x:row>" + '<x:c t="s"><x:v>0</x:v></x:c>' * 1000 + "</x:row>"] * 1000,
                f"<x:si><x:t>{'n' * 30_000}</x:t></x:si>",
            ),
            "its cells hold more text",
        ),
        (lambda: from_xml("<a>" * 10**5), "nested at most 64 deep"),
        (lambda: from_xml(f'<x:row r="{"1" * 10**7}"/>'), "longer than 4 MiB"),
        (lambda: from_xml("&a;", prolog='<!DOCTYPE x [<!ENTITY a "b">]>'), "document type"),
        (lambda: from_xml('<x:row><x:c t="s"><x:v>5</x:v></x:c></x:row>'), "A1 is missing"),
        (lambda: from_xml(f"<x:row r='1'>{inline('a')}</x:row>" * 2), "A1 is stored twice"),
        (lambda: by_openpyxl(Links=LINKS)[:-200], "damaged or cut off"),
        (lambda: by_openpyxl(Links=[]), "no visible sheet with cells"),
        (lambda: zipped({"links.csv": "node_a,node_b"}), "this is a zip file, and no workbook"),
    ],
)
def test_a_damaged_or_endless_workbook_is_refused_in_little_memory(tmp_path, make, message):
    limit = None if SANITIZED else little_memory
    assert message in convert(tmp_path, make(), status=1, preexec_fn=limit)[1]
