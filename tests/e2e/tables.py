"""Converts small tables that a test writes, and picks out what was read."""

import json
from dataclasses import dataclass

from programs import fluxo

TRIANGLE = "node_a,node_b,capacity\nLIS,MAD,10G\nMAD,PAR,10G\nLIS,PAR,10G\n"


@dataclass
class Converted:
    network: dict
    messages: str

    def links(self, *fields):
        """For each link, these fields of its first arc."""
        firsts = {}
        for arc in self.network["arcs"]:
            firsts.setdefault(arc["link"], [arc[field] for field in fields])
        return [row[0] if len(fields) == 1 else tuple(row) for row in firsts.values()]

    @property
    def volumes(self):
        return {demand["id"]: demand["volume"] for demand in self.network["demands"]}

    @property
    def warnings(self):
        return "".join(line for line in self.messages.splitlines(True) if line.startswith("warn"))

    @property
    def error(self):
        return self.messages.splitlines()[-1]


def convert(folder, *contents, flags=(), status=0, **named):
    """The files are called 0.csv, 1.csv and so on, or NAME.csv."""
    files = {f"{name}.csv": text for name, text in [*enumerate(contents), *named.items()]}
    for name, text in files.items():
        (folder / name).write_text(text)
    result = fluxo("convert", *(folder / name for name in files), *flags, status=status)
    return Converted(json.loads(result.stdout or "null"), result.stderr.replace(f"{folder}/", ""))
