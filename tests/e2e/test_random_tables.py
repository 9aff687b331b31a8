"""Random networks as people's tables: each is read exactly, or refused with its cause.

FLUXO_SEED=2 FLUXO_TABLES=10000 makes it a long run. With -s it prints its score.
"""

import json
import os
import re
import subprocess
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

from programs import BUILD, PATIENCE
from random_tables import random_case

SEED = int(os.environ.get("FLUXO_SEED", 1))
COUNT = int(os.environ.get("FLUXO_TABLES", 300))
LEAST_READ = 0.95
MOST_SHOWN = 5
FIELDS = {
    "nodes": ("id", "latitude", "longitude"),
    "arcs": ("source", "target", "capacity", "cost", "delay_ms", "down", "risk_groups"),
    "demands": ("source", "target", "volume"),
}


def comparable(value):
    if isinstance(value, (list, tuple)):
        return tuple(sorted(value))
    return float(f"{value:.10g}") if isinstance(value, float) else value


def differences(case, network):
    for kind, fields in FIELDS.items():
        elements = network.get(kind, [])
        # A matrix's 0 may be a demand for nothing, or no demand.
        rows = [map(e.get, fields) for e in elements if e.get("volume") != 0]
        found, expected = (
            Counter(tuple(map(comparable, row)) for row in side)
            for side in (rows, getattr(case, kind))
        )
        if found != expected:
            lost, invented = list(expected - found), list(found - expected)
            yield f"{kind} {fields}:\n  expected {lost[:3]}\n  but read {invented[:3]}"
    ends = defaultdict(set)
    for arc in network.get("arcs", []):
        ends[arc["link"] or arc["id"]] |= {arc["source"], arc["target"]}
    for link, nodes in ends.items():
        if len(nodes) > 2:
            yield f"unrelated arcs fail together as the link {link!r}"


def explains(case, messages):
    """Whether the error names a file and a cause, and for a real doubt the flag that settles it."""
    error = re.sub(r"(?m)^(note|warning): .*\n", "", messages)
    names = "|".join(map(re.escape, case.files))
    has_cause = re.search(rf"({names}).*\w+ \w+", error)
    return has_cause and (not case.ambiguous or re.search(r"--[a-z]+", error))


def examine(folder, case):
    """Returns the outcome, and the evidence for it."""
    folder.mkdir()
    for name, content in case.files.items():
        (folder / name).write_bytes(content)
    command = [BUILD.resolve() / "bin/fluxo", "convert", *case.files]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE)
    if result.returncode == 1 and explains(case, result.stderr):
        return "rightly refused" if case.ambiguous else "refused", result.stderr
    if result.returncode != 0:
        return "unexplained", f"exit status {result.returncode}\n{result.stderr}"
    if case.ambiguous:
        return "misread", f"it chose between two equally good columns\n{result.stderr}"
    faults = list(differences(case, json.loads(result.stdout)))
    return "misread" if faults else "read", "\n".join([*faults, result.stderr])


def test_a_random_table_is_read_exactly_or_refused_with_its_cause(tmp_path):
    cases = [random_case(SEED, index) for index in range(COUNT)]
    folders = [tmp_path / str(index) for index in range(COUNT)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(examine, folders, cases))
    score = Counter(outcome for outcome, _ in results)
    summary = f"FLUXO_SEED={SEED} FLUXO_TABLES={COUNT}: {dict(score.most_common())}"
    print(summary)

    def report(outcome):
        examples = [
            f"---- {outcome}, in {folder}\n{case.listing}{evidence}"
            for folder, case, (actual, evidence) in zip(folders, cases, results)
            if actual == outcome
        ]
        return "\n".join([summary, *examples[:MOST_SHOWN]])

    for outcome in ("misread", "unexplained"):
        assert not score[outcome], report(outcome)
    clear = sum(not case.ambiguous for case in cases)
    assert score["read"] >= LEAST_READ * clear, report("refused")
