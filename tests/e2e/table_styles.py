"""How one author spells headings, and lays tables out as text or in a workbook."""

import csv
import io
from dataclasses import dataclass, field

import openpyxl


def capitalised(word):
    return word[0].upper() + word[1:]


SPACED_CASES = [
    lambda words: " ".join(map(capitalised, words)),
    lambda words: capitalised(" ".join(words)),
    lambda words: " ".join(words).lower(),
    lambda words: " ".join(words).upper(),
]
JOINED_CASES = [
    lambda words: "_".join(words).lower(),
    lambda words: "_".join(words).upper(),
    lambda words: "_".join(map(capitalised, words)),
    lambda words: "-".join(words).lower(),
    lambda words: "".join(map(str.capitalize, words)),
    lambda words: words[0].lower() + "".join(map(str.capitalize, words[1:])),
]
DELIMITERS = {"commas": ",", "semicolons": ";", "tabs": "\t", "bars": "|"}
SUFFIXES = {"commas": "csv", "semicolons": "csv", "tabs": "tsv", "markdown": "md"}
TEXT_LAYOUTS = {
    "commas": 40,
    "semicolons": 15,
    "tabs": 15,
    "bars": 3,
    "markdown": 3,
    "spaces": 10,
    "aligned": 14,
}


@dataclass
class Table:
    name: str
    rows: list
    above: list = field(default_factory=list)


class Style:
    """The habits that hold throughout one file."""

    def __init__(self, rng, workbook, spaced_names):
        self.rng = rng
        layouts = {k: v for k, v in TEXT_LAYOUTS.items() if k != "spaces" or not spaced_names}
        self.layout = "workbook" if workbook else rng.choices(*zip(*layouts.items()))[0]
        # Where one space separates the cells, no cell may hold one.
        self.tight = self.layout == "spaces"
        self.joined = self.tight or rng.random() < 0.35
        self.case = rng.choice(JOINED_CASES if self.joined else SPACED_CASES)
        self.unit_form = rng.choice(["{} ({})", "{} ({})", "{} [{}]", "{} {}", "{} in {}"])
        self.decimal_comma = self.layout == "semicolons" and rng.random() < 0.6
        self.grouped = self.layout in DELIMITERS and rng.random() < 0.08
        self.gap = "" if self.tight else rng.choice(["", " "])

    def heading(self, phrase, unit=None):
        if not unit:
            return self.case(phrase.split())
        if not self.joined:
            return self.unit_form.format(self.case(phrase.split()), unit)
        if unit.isascii() and unit.isalpha():
            return self.case([*phrase.split(), unit])
        return f"{self.case(phrase.split())}({unit})"

    def number(self, value):
        text = f"{value:f}".rstrip("0").rstrip(".")
        return text.replace(".", ",") if self.decimal_comma else text

    def quantity(self, value, unit):
        return self.number(value) + (self.gap if len(unit) > 1 else "") + unit

    def cell(self, value):
        if isinstance(value, float) and self.grouped and value >= 1000:
            marks = str.maketrans(",.", ".," if self.decimal_comma else ",.")
            return f"{value:,.2f}".translate(marks)
        text = self.number(value) if isinstance(value, float) else str(value)
        return text.replace(" ", "_") if self.tight else text

    def file_name(self, table):
        return f"{table.name.lower().replace(' ', '_')}.{SUFFIXES.get(self.layout, 'txt')}"

    def text(self, table):
        rows = [[self.cell(value) for value in row] for row in table.rows]
        if self.layout in DELIMITERS:
            return self.delimited(table.above, rows)
        if self.layout == "markdown":
            rows.insert(1, ["---"] * len(rows[0]))
            lines = [f"| {' | '.join(row)} |" for row in rows]
        else:
            # White space cannot show an empty cell, other than a matrix's corner.
            rows[1:] = [[cell or "-" for cell in row] for row in rows[1:]]
            lines = [" ".join(row) for row in rows] if self.tight else self.aligned(rows)
        above = [*table.above, ""] if table.above else []
        return "\n".join(above + lines) + "\n"

    def delimited(self, above, rows):
        rng, out = self.rng, io.StringIO()
        writer = csv.writer(
            out,
            delimiter=DELIMITERS[self.layout],
            lineterminator=rng.choice(["\n", "\r\n"]),
            quoting=csv.QUOTE_ALL if rng.random() < 0.08 else csv.QUOTE_MINIMAL,
        )
        padding = [""] * rng.choice([0, len(rows[0]) - 1])
        writer.writerows([line, *padding] for line in above)
        if above and rng.random() < 0.6:
            writer.writerow(["", *padding] if padding else [])
        writer.writerows(rows)
        return out.getvalue()

    def aligned(self, rows):
        widths = [max(map(len, column)) for column in zip(*rows)]
        if self.rng.random() < 0.3:
            rows.insert(1, ["-" * width for width in widths])
        gap = " " * self.rng.randint(2, 4)
        justify = self.rng.choice([str.ljust, str.ljust, str.rjust])
        return [gap.join(map(justify, row, widths)).rstrip() for row in rows]


def workbook(rng, tables):
    """Returns the bytes of an .xlsx file with a sheet for each table."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for table in tables:
        sheet = book.create_sheet(table.name)
        top, left = rng.choice([(1, 1), (1, 1), (1, 1), (2, 2)])
        rows = [[line] for line in table.above]
        if rows:
            rows += [[]] * rng.randint(0, 1)
        for y, row in enumerate(rows + table.rows, top):
            for x, value in enumerate(row, left):
                if value != "":
                    sheet.cell(y, x, value)
        if table.above and rng.random() < 0.5:
            sheet.merge_cells(None, top, left, top, left + len(table.rows[0]) - 1)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
