"""Random networks, written as the tables that engineers and planners keep.

A careful engineer could tell what each means without asking, except for the few that are marked
as ambiguous.
"""

import itertools
import random
from dataclasses import dataclass, field

import table_words as words
from table_styles import Style, Table, workbook

AMBIGUOUS_SHARE = 0.04
WORKBOOK_SHARE = 0.15


@dataclass
class Case:
    """Some files, and the network that they hold."""

    files: dict = field(default_factory=dict)  # The bytes of each, by name.
    listing: str = ""  # The same, for a person to read.
    ambiguous: bool = False
    nodes: list = field(default_factory=list)  # id, latitude, longitude
    arcs: list = field(default_factory=list)  # ends, capacity, cost, delay, down, risk groups
    demands: list = field(default_factory=list)  # ends, volume


class Rates:
    """How one table states its rates: in which unit, and where it says so."""

    def __init__(self, rng, style, places):
        self.rng, self.style = rng, style
        self.place = rng.choice(places)
        self.size = rng.choices(list(words.RATE_UNITS), [10, 7, 2, 1])[0] if self.place else 1
        self.spelling = rng.randrange(5 if self.place == "cell" else 4)
        self.unit = words.RATE_UNITS[self.size][self.spelling]

    def size_for(self, rate):
        if self.place in ("cell", "column"):
            return 1000 if rate >= 1000 else 1
        return self.size

    def unit_for(self, rate):
        return words.RATE_UNITS[self.size_for(rate)][self.spelling]

    def cell(self, rate, members=1):
        value = round(rate / members / self.size_for(rate / members), 4)
        if self.place != "cell":
            return float(value)
        text = self.style.quantity(value, self.unit_for(rate / members))
        times = self.style.gap + "x" + self.style.gap
        return f"{members}{times}{text}" if members > 1 else text

    def heading(self, phrase):
        if self.place == "alone":
            return self.unit
        return self.style.heading(phrase, self.unit if self.place == "heading" else None)


class Sheet:
    """A table under construction. Its columns are in groups, which stay side by side."""

    def __init__(self, rng, style, kind, count):
        self.rng, self.style, self.kind, self.count = rng, style, kind, count
        self.groups = []
        self.sums = {}
        self.rates = None
        self.telling = True

    def column(self, phrase, cells, unit=None):
        return [self.style.heading(phrase, unit), *cells]

    def add(self, phrase, cells, unit=None):
        self.groups.append([self.column(phrase, cells, unit)])

    def draw(self, make):
        return [make(self.rng) for _ in range(self.count)]

    def add_ends(self, ends, pairs):
        rng = self.rng
        columns = list(map(self.column, words.end_headings(rng, ends), zip(*pairs)))
        if rng.random() < 0.25:
            noun, make = rng.choice(words.END_EXTRAS[self.kind])
            form = "{1} {0}" if ends == ("1", "2") else "{0} {1}"
            more = [self.column(form.format(end, noun), self.draw(make)) for end in ends]
            columns = rng.choice([columns + more, [columns[0], more[0], columns[1], more[1]]])
        elif rng.random() < 0.08:
            columns.reverse()
        self.groups.append(columns)

    def add_rivals(self, noun, values, heading, cell):
        """Two columns with an equal claim to one field."""
        for factor, rival in enumerate(self.rng.choice(words.RIVALS), 1):
            self.groups.append([[heading(f"{noun} {rival}"), *(cell(v * factor) for v in values)]])

    def add_rates(self, vocabulary, values, with_units, ambiguous, members=None):
        places = ["heading"] * 5 + ["cell"] * 3 + ["title"]
        places += [] if ambiguous else ["column", "alone"]
        self.rates = rates = Rates(self.rng, self.style, places if with_units else [None])
        phrase = words.phrase(self.rng, vocabulary)
        self.telling = phrase.endswith(words.TELLING_NOUNS) and rates.place != "alone"
        if ambiguous:
            return self.add_rivals(phrase, values, rates.heading, rates.cell)
        members = members if members and rates.place == "cell" else [1] * self.count
        group = [[rates.heading(phrase), *map(rates.cell, values, members)]]
        if rates.place == "column":
            heading = self.rng.choice(["unit", "units", f"{phrase} unit"])
            group.append(self.column(heading, map(rates.unit_for, values)))
        else:
            self.sums[group[0][0]] = rates.cell(sum(values))
        self.groups.append(group)

    def table(self, numbered=True):
        rng, style = self.rng, self.style
        for headings, unit, make in rng.sample(words.EXTRAS[self.kind], rng.randint(0, 4)):
            column = self.column(rng.choice(headings), self.draw(make), unit)
            if all(column[0] != group[0][0] for group in self.groups):
                self.groups.append([column])
        fixed = rng.choice([0, 1, 1, 2])
        groups = self.groups[:fixed] + rng.sample(self.groups[fixed:], len(self.groups) - fixed)
        columns = list(itertools.chain(*groups))
        if numbered and rng.random() < 0.25:
            own = {"links": ["link", "link no."], "demands": ["flow", "flow", "demand no."]}
            heading = rng.choice(words.ROW_NUMBERS + own.get(self.kind, []))
            columns.insert(0, self.column(heading, range(1, self.count + 1)))
        rows = [list(row) for row in zip(*columns)]
        if self.sums and rows[0][0] not in self.sums and rng.random() < 0.2:
            rows.append([rng.choice(words.TOTALS), *(self.sums.get(h, "") for h in rows[0][1:])])
        return titled(rng, style, self.kind, rows, self.rates)


def titled(rng, style, kind, rows, rates):
    name = rng.choice(words.NAMES[kind])
    in_title = rates and rates.place == "title"
    above = []
    if in_title or rng.random() < 0.3:
        above = [rng.choice(words.TITLES).format(name)]
        above += rng.sample(words.NOTES, rng.choice([0, 0, 1, 2]))
    if in_title and rng.random() < 0.5:
        above[0] += rng.choice([" ({})", " in {}", " [{}]"]).format(rates.unit)
    elif in_title:
        above.append(rng.choice(words.UNIT_NOTES).format(rates.unit))
    if style.layout != "workbook" and not in_title and rng.random() < 0.2:
        above = [f"# {line}" for line in above]
    return Table(name, rows, above)


def random_pairs(rng, names):
    """The ends of the links of a connected network, now and then with two in parallel."""
    pairs = [(rng.choice(names[:i]), names[i]) for i in range(1, len(names))]
    others = [pair for pair in itertools.combinations(names, 2) if pair not in pairs]
    pairs += rng.sample(others, rng.randint(1, min(len(others), len(names))))
    if rng.random() < 0.15:
        pairs.append(rng.choice(pairs))
    return sorted(pairs, key=lambda pair: list(map(names.index, pair)))


def add_costs(sheet, ambiguous):
    rng = sheet.rng
    if not ambiguous and rng.random() < 0.35:
        return [1] * sheet.count
    costs = sheet.draw(rng.choice([words.between(1, 200), words.one_of(10, 10, 20, 100, 1000)]))
    if ambiguous:
        sheet.add_rivals("IGP metric", costs, sheet.style.heading, int)
    else:
        sheet.add(words.phrase(rng, words.COST), costs)
    return costs


def add_delays(sheet, links):
    rng = sheet.rng
    if rng.random() < 0.5:
        return [0] * sheet.count
    unit, per_ms = rng.choice([("ms", 1)] * 4 + [("msec", 1), ("us", 1000), ("µs", 1000)])
    place = rng.choice(["heading"] * 3 + ["cell"] + [None] * (per_ms == 1))
    known = {link: rng.randint(10, 6000) / 100 for link in links}
    if rng.random() < 0.2:
        known[rng.choice(links)] = 0

    def cell(delay):
        if not delay:
            return rng.choice(words.PLACEHOLDERS)
        value = round(delay * per_ms, 2)
        return sheet.style.quantity(value, unit) if place == "cell" else value

    delays = [known[link] for link in links]
    heading = words.phrase(rng, words.DELAY)
    sheet.add(heading, map(cell, delays), unit if place == "heading" else None)
    return delays


def add_statuses(sheet, links):
    rng = sheet.rng
    if rng.random() < 0.65:
        return [False] * sheet.count
    headings, up, down = rng.choice(words.STATUSES)
    status = {link: rng.choice(down if rng.random() < 0.2 else up) for link in links}
    sheet.add(rng.choice(headings), [status[link] for link in links])
    return [status[link] in down for link in links]


def add_risks(sheet, links):
    rng = sheet.rng
    if rng.random() < 0.7:
        return [()] * sheet.count
    names = rng.choice([["duct-1", "duct-2", "bridge", "subsea"], ["101", "102", "205", "310"]])
    marks = {"markdown": ";", "bars": ";", "spaces": ","}.get(sheet.style.layout, ";|,")
    # Between digits, a comma would look like part of one number.
    mark = rng.choice(marks.replace(",", ";") if names[0].isdigit() else marks)
    risks = {link: tuple(sorted(rng.sample(names, rng.choice([0, 1, 1, 2])))) for link in links}
    cells = [mark.join(risks[link]) or rng.choice(words.PLACEHOLDERS) for link in links]
    sheet.add(rng.choice(words.RISK), cells)
    return [risks[link] for link in links]


def links_sheet(rng, style, case, names, with_units, doubt):
    ends = rng.choice(words.TWO_WAY_ENDS * 3 + words.DIRECTED_ENDS + words.MIRRORED_ENDS)
    two_way = ends in words.TWO_WAY_ENDS
    rows = list(enumerate(random_pairs(rng, names)))
    if not two_way:
        rows += [(link, pair[::-1]) for link, pair in rows]
        if ends in words.DIRECTED_ENDS and rng.random() < 0.2:
            rows.pop()
        if rng.random() < 0.6:
            rows.sort(key=lambda row: row[0])
    links, pairs = zip(*rows)
    sheet = Sheet(rng, style, "links", len(rows))
    sheet.add_ends(ends, pairs)

    speeds = rng.choice([[1000, 10000], [10000, 40000, 100000, 400000], [100, 400, 1000, 2500]])
    bundles = {link: (rng.choice([1, 1, 1, 2, 4]), rng.choice(speeds)) for link in links}
    members = [bundles[link][0] for link in links]
    capacities = [bundles[link][0] * bundles[link][1] for link in links]
    sheet.add_rates(words.CAPACITY, capacities, with_units, doubt == "capacity", members)
    fields = [
        capacities,
        add_costs(sheet, doubt == "cost"),
        add_delays(sheet, links),
        add_statuses(sheet, links),
        add_risks(sheet, links),
    ]
    if rng.random() < 0.3:
        missing = rng.choice(words.PLACEHOLDERS)
        ids = {link: missing if rng.random() < 0.25 else f"CKT-{4100 + link}" for link in links}
        heading = rng.choice(["circuit ID", "circuit", "circuit ref", "CID"])
        sheet.add(heading, [ids[link] for link in links])
    for (a, b), *values in zip(pairs, *fields):
        case.arcs.append((str(a), str(b), *values))
        if two_way:
            case.arcs.append((str(b), str(a), *values))
    return sheet


def random_volumes(rng, case, names, most):
    pairs = list(itertools.permutations(names, 2))
    chosen = rng.sample(pairs, rng.randint(3, min(most, len(pairs))))
    # In Gbit/s these have at most two decimals, so none looks like a group of thousands.
    step = 100 if max(arc[2] for arc in case.arcs) > 40000 else 10
    volumes = {pair: step * rng.randint(1, 250) for pair in pairs if pair in chosen}
    case.demands = [(str(a), str(b), volume) for (a, b), volume in volumes.items()]
    return volumes


def demands_sheet(rng, style, case, names, with_units, doubt):
    volumes = random_volumes(rng, case, names, 14)
    sheet = Sheet(rng, style, "demands", len(volumes))
    sheet.add_ends(rng.choice(words.DEMAND_ENDS), volumes)
    sheet.add_rates(words.VOLUME, list(volumes.values()), with_units, doubt == "volume")
    if rng.random() < 0.2:
        heading = rng.choice(["name", "demand name", "flow ID", "label"])
        sheet.add(heading, [f"D-{i + 1:03}" for i in range(sheet.count)])
    return sheet


def matrix_table(rng, style, case, names, with_units):
    volumes = random_volumes(rng, case, names, 90)
    rates = Rates(rng, style, ["title", "title", "corner", "cell"] if with_units else [None])
    transposed = rng.random() < 0.25
    corner = rng.choice(words.TRANSPOSED_CORNERS if transposed else words.CORNERS)
    if rates.place == "corner":
        corner = f"{corner} ({rates.unit})" if corner else rates.unit
    if style.tight:
        corner = corner.replace(" ", "")
    order = sorted(names) if rng.random() < 0.5 else names
    grid = [[volumes.get((b, a) if transposed else (a, b), 0) for b in order] for a in order]
    across, down = list(order), list(order)
    total = rng.choice(words.TOTALS)
    right, below = rng.choice([(0, 0)] * 5 + [(1, 1), (1, 1), (1, 0), (0, 1)])
    if right:
        across.append(total)
        grid = [[*row, sum(row)] for row in grid]
    if below:
        down.append(total)
        grid.append(list(map(sum, zip(*grid))))
    nothing, diagonal = rng.choice([0, 0, "", "-"]), rng.choice([0, "", "-", "n/a"])
    rows = [[corner, *across]]
    for a, row in zip(down, grid):
        blanks = [diagonal if a == b else nothing for b in across]
        rows.append([a, *(rates.cell(v) if v else blank for v, blank in zip(row, blanks))])
    return titled(rng, style, "matrix", rows, rates)


def nodes_table(rng, style, case, names):
    sheet = Sheet(rng, style, "nodes", len(names))
    place = rng.choice(words.PLACES)
    sheet.add(rng.choice(["name", "hostname", place, f"{place} name", f"{place} ID"]), names)
    spots = [(rng.randint(-6000, 7000) / 100, rng.randint(-17000, 17000) / 100) for _ in names]
    headings = rng.choice(
        [("latitude", "longitude"), ("lat", "lon"), ("lat", "long"), ("GPS lat", "GPS lng")]
    )
    unit = rng.choice([None, None, None, "deg"])
    columns = [sheet.column(h, cells, unit) for h, cells in zip(headings, zip(*spots))]
    sheet.groups.append(rng.sample(columns, 2))
    case.nodes = [(str(name), *spot) for name, spot in zip(names, spots)]
    # Beside nodes that are numbers, row numbers could be the names.
    return sheet.table(numbered=isinstance(names[0], str))


def random_case(seed, index):
    rng = random.Random(f"{seed}/{index}")
    names = rng.choice(words.NAME_STYLES)(rng, rng.randint(3, 9))
    doubt = rng.choice(["volume", "capacity", "cost"]) if rng.random() < AMBIGUOUS_SHARE else None
    case = Case(ambiguous=bool(doubt), nodes=[(str(name), None, None) for name in names])
    in_workbook = rng.random() < WORKBOOK_SHARE
    # Either every rate has a unit or none has, since a mixture leaves a question open.
    with_units = rng.random() < 0.85
    styles = [Style(rng, in_workbook, any(" " in str(n) for n in names)) for _ in range(3)]

    links = links_sheet(rng, styles[0], case, names, with_units, doubt)
    tables, telling = [links.table()], links.telling
    if doubt == "volume" or rng.random() < 0.6:
        demands = demands_sheet(rng, styles[1], case, names, with_units, doubt)
        tables.append(demands.table())
        telling = telling and demands.telling
    else:
        tables.append(matrix_table(rng, styles[1], case, names, with_units))
    if rng.random() < 0.25:
        tables.append(nodes_table(rng, styles[2], case, names))

    parts = rng.sample(list(zip(tables, styles)), len(tables))
    # Where the headings tell the tables apart, their names need not.
    if telling and rng.random() < 0.3:
        for number, (table, _) in enumerate(parts, 1):
            table.name = f"Sheet{number}"
    if in_workbook:
        case.files["plan.xlsx"] = workbook(rng, [table for table, _ in parts])
    for table, style in parts:
        if in_workbook:
            rows = [repr([str(v) for v in row]) for row in table.rows]
            name, text = f"plan.xlsx, {table.name}", "\n".join([*table.above, *rows, ""])
        else:
            name, text = style.file_name(table), style.text(table)
            case.files[name] = text.encode(rng.choice(["utf-8"] * 5 + ["utf-8-sig"]))
        case.listing += f"==> {name} <==\n{text}\n"
    return case
