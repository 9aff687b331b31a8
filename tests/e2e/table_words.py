"""The words of planners' tables. They are put together freely, and not taken from the reader."""

import datetime
import string

CODES = "AMS BER CPH DUB FRA HEL LIS LON MAD MIL OSL PAR PRG ROM VIE WAW ZRH NYC CHI LAX".split()
CITIES = (
    "New York,San Jose,Los Angeles,Salt Lake City,St. Louis,Kansas City,São Paulo,Den Haag,"
    "Zürich,Cape Town,Hong Kong,Denver,Port Elizabeth,Frankfurt am Main"
).split(",")
NAME_STYLES = [
    lambda rng, n: rng.sample(CODES, n),
    lambda rng, n: [f"{code.lower()}-cr{rng.randint(1, 2)}" for code in rng.sample(CODES, n)],
    lambda rng, n: [f"pe1.{code.lower()}.example.net" for code in rng.sample(CODES, n)],
    lambda rng, n: [f"R{i + 1}" for i in range(n)],
    lambda rng, n: list(range(first := rng.choice([0, 1, 1]), first + n)),
    lambda rng, n: rng.sample(range(101, 999), n),
    lambda rng, n: list(string.ascii_uppercase[:n]),
    lambda rng, n: rng.sample(CITIES, n),
]

DIRECTED_ENDS = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
]
DEMAND_ENDS = [*DIRECTED_ENDS, ("ingress", "egress")]
# These are one-way only because both directions are listed.
MIRRORED_ENDS = [("start", "end"), ("local", "remote")]
TWO_WAY_ENDS = [("A", "B"), ("A", "Z"), ("1", "2")]
PLACES = ["node", "router", "site", "device", "PoP", "host", "switch", "location"]

# For each field: its qualifiers, and its nouns.
CAPACITY = (
    ["link", "circuit", "installed", "total", "max", "provisioned", "nominal"],
    ["capacity", "capacity", "bandwidth", "speed", "BW"],
)
VOLUME = (
    ["peak", "offered", "busy hour", "avg", "forecast", "measured", "required", "total"],
    ["traffic", "demand", "volume", "load", "throughput", "bandwidth", "rate"],
)
COST = (["IGP", "OSPF", "ISIS", "TE", "routing", "link"], ["metric", "cost", "weight"])
DELAY = (["one way", "link", "propagation", "measured", "avg"], ["delay", "latency"])
# Only these say which kind of table they head.
TELLING_NOUNS = ("capacity", "speed", "traffic", "demand", "volume")
RISK = ["SRLG", "SRLGs", "risk group", "risk groups", "shared risk group", "SRLG IDs"]
RIVALS = [("plan X", "plan Y"), ("low case", "high case"), ("summer", "winter")]

# By their size in Mbit/s. The last spelling of each is for cells only.
RATE_UNITS = {
    1000: ["Gbps", "Gbps", "Gbit/s", "Gb/s", "G"],
    1: ["Mbps", "Mbps", "Mbit/s", "Mb/s", "M"],
    0.001: ["kbps", "Kbps", "kbit/s", "kb/s", "k"],
    0.000001: ["bps", "bps", "bit/s", "bit/s", "bps"],
}
PLACEHOLDERS = ["", "", "TBD", "n/a", "N/A", "none", "None", "-"]
# The headings, the words for up, and the words for down.
STATUSES = [
    (["status", "link status", "circuit status"], ["Active"], ["Planned", "Decommissioned"]),
    (["status", "state", "oper status", "admin state"], ["up"], ["down"]),
    (["status", "lifecycle status"], ["In service", "Live"], ["Out of service", "Retired"]),
    (["state", "operational state"], ["ENABLED"], ["DISABLED"]),
    (["in service", "active", "enabled"], ["yes"], ["no"]),
]
ROW_NUMBERS = ["no.", "row", "nr", "index", "item", "ID", "seq"]
TOTALS = ["Total", "TOTAL", "Totals", "Sum", "Grand total"]
NAMES = {
    "links": ["Links", "Circuits", "Topology", "Backbone links", "Trunks"],
    "demands": ["Demands", "Traffic", "Flows", "Traffic forecast"],
    "matrix": ["Traffic matrix", "Demands", "Traffic", "TM"],
    "nodes": ["Nodes", "Sites", "Routers", "PoPs"],
}
TITLES = ["{}", "{} 2026", "{} - Q3 review", "Example Telecom: {}", "{}, rev. 4"]
NOTES = [
    "Exported 2026-03-14 09:30",
    "Owner: network planning",
    "Draft, do not distribute",
    "Source: inventory system",
    "Send corrections to the capacity team",
]
UNIT_NOTES = ["All rates in {}", "Unit: {}", "Rates are given in {}"]
CORNERS = ["", "", "", "From \\ To", "from/to", "src\\dst", "Source / Destination", "Origin"]
TRANSPOSED_CORNERS = ["To \\ From", "to/from", "dst\\src", "Destination \\ Source"]


def phrase(rng, words):
    qualifiers, nouns = words
    noun = rng.choice(nouns)
    return f"{rng.choice(qualifiers)} {noun}" if rng.random() < 0.5 else noun


def end_headings(rng, ends):
    place = rng.choice(PLACES)
    if ends == ("1", "2"):
        forms = [f"{place} {{}}", f"{place}{{}}", "endpoint {}", "end {}"]
    elif ends in TWO_WAY_ENDS:
        forms = [f"{place} {{}}", f"{{}} {place}", "{} end", "side {}", f"{{}} end {place}"]
    else:
        forms = ["{}", "{}", f"{{}} {place}", f"{{}} {place}", f"{{}} {place} name"]
    form = rng.choice(forms)
    return [form.format(end) for end in ends]


def one_of(*values):
    return lambda rng: rng.choice(values)


def between(low, high):
    return lambda rng: rng.randint(low, high)


def address(rng):
    return f"10.{rng.randint(0, 255)}.{rng.randint(0, 255)}.{rng.randint(1, 254)}"


def port(rng):
    return f"{rng.choice(['xe-0/0/', 'et-1/0/', 'Te0/1/', 'Ethernet'])}{rng.randint(0, 47)}"


def date(rng):
    return datetime.date(rng.randint(2015, 2025), rng.randint(1, 12), rng.randint(1, 28))


COMMENTS = (
    ["comments", "notes", "remarks", "description"],
    None,
    one_of("", "", "upgrade to 400G in Q3", "see ticket 4711", "leased, renew in May", "checked"),
)
VLAN = (["VLAN", "VLAN ID"], None, between(2, 4094))
# Columns that mean nothing to routing: the headings, the unit, and what makes a cell.
EXTRAS = {
    "links": [
        (["provider", "carrier", "supplier"], None, one_of("Lumen", "Colt", "Level 3", "TBD")),
        (["distance", "length", "fibre length"], "km", between(5, 4000)),
        (["utilisation", "peak utilization", "load", "capacity used"], "%", between(1, 99)),
        (["utilisation", "util"], None, lambda rng: f"{rng.randint(1, 99)}%"),
        (["monthly price", "monthly cost", "cost", "MRC"], "EUR", between(300, 20000)),
        (["monthly cost", "lease cost", "price"], None, lambda rng: f"${rng.randint(300, 9000)}"),
        (["install date", "in service since", "contract end", "start date"], None, date),
        (["MTU"], None, one_of(1500, 9000, 9192)),
        (["media", "type"], None, one_of("dark fibre", "DWDM", "microwave")),
        VLAN,
        COMMENTS,
    ],
    "demands": [
        (["customer", "owner"], None, one_of("Acme", "Globex", "Initech", "n/a")),
        (["service", "application", "traffic type"], None, one_of("video", "backup", "L3VPN")),
        (["growth", "annual growth rate", "share of traffic"], "%", between(1, 60)),
        (["monthly revenue", "price"], "USD", between(100, 9000)),
        (["order date", "requested on"], None, date),
        VLAN,
        COMMENTS,
    ],
    "nodes": [
        (["role", "type"], None, one_of("core", "edge", "peering")),
        (["vendor", "platform"], None, one_of("Juniper", "Nokia", "Arista")),
        (["loopback", "management IP"], None, address),
        (["region"], None, one_of("North", "South", "Central")),
        (["install date"], None, date),
        COMMENTS,
    ],
}
# Columns that come in pairs, one for each end.
END_EXTRAS = {
    "links": [("port", port), ("interface", port), ("port", between(1, 48)), ("IP", address)],
    "demands": [("IP", address), ("port", between(1024, 65535))],
}
