"""How long files take to read."""

import csv
import statistics
import subprocess
import tempfile
from pathlib import Path

import runs
from live import LARGE
from programs import BUILD, fluxo
from report import milliseconds, table, verdicts


def seconds_to_read(*files):
    """The median of five, from the first byte to a checked network."""
    command = [BUILD / "tests/probe", "read", "cost", "1", "0", *files]
    return statistics.median(float(subprocess.check_output(command)) for _ in range(5))


def write_table(path, columns, elements):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(elements)
    return path


def reading():
    network = runs.network(LARGE)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        arcs = write_table(
            folder / "arcs", ["id", "source", "target", "capacity", "cost"], network["arcs"]
        )

        def as_tables(copies):
            rows = (
                {**one, "id": f"{one['id']}-{i}"}
                for i in range(copies)
                for one in network["demands"]
            )
            return arcs, write_table(folder / "demands", ["id", "source", "target", "volume"], rows)

        (folder / "json").write_text(fluxo("convert", *runs.files(LARGE)).stdout)
        times = {
            "REPETITA": seconds_to_read(*runs.files(LARGE)),
            "native JSON": seconds_to_read(folder / "json"),
            "tables": seconds_to_read(*as_tables(1)),
        }
        larger = seconds_to_read(*as_tables(10))
    rows = [*times.items(), ("tables with ten times the rows", larger)]
    table("Reading rf1239", ["from", "time"], [(n, milliseconds(t)) for n, t in rows])
    growth = larger / times["tables"]
    verdicts(
        (max(times.values()) < 1, "each form takes under a tenth of a 10 s solve"),
        (growth <= 12, f"ten times the rows take at most 12 times as long: {growth:.1f}"),
    )
