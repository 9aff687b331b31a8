"""Runs the sections, and keeps what each has found, so that a run can be taken up again."""

import hashlib
import pickle
import sys
import traceback
from dataclasses import dataclass

import quality
import report
import runs
from programs import BUILD, DATA

KEPT = BUILD / "benchmark-sections"


@dataclass
class Findings:
    lines: list
    headlines: list
    deadlines: list
    traces: dict
    cspf_times: dict


def fingerprint():
    """Of the programs, and of where the data and the baseline are."""
    digest = hashlib.sha256(f"{DATA.resolve()} {runs.baseline}".encode())
    tools = [BUILD / "tests" / name for name in ("probe", "load", "kernels")]
    for program in [*sorted((BUILD / "bin").iterdir()), *tools]:
        digest.update(program.read_bytes())
    return digest.hexdigest()[:16]


def measure(name, section):
    for found in (report.lines, report.headlines, runs.deadlines, quality.traces):
        found.clear()
    report.say(f"\n## {name}")
    section()
    return Findings(
        list(report.lines),
        list(report.headlines),
        list(runs.deadlines),
        dict(quality.traces),
        dict(runs.cspf_times),
    )


def run_all(sections, resume):
    """The findings of those that end well, by name. One that fails does not stop the others."""
    folder = KEPT / fingerprint()
    folder.mkdir(parents=True, exist_ok=True)
    findings = {}
    for name, section in sections.items():
        if resume and (folder / name).exists():
            print(f"The section {name} has run already.", flush=True)
        else:
            (folder / name).unlink(missing_ok=True)
            try:
                (folder / "new").write_bytes(pickle.dumps(measure(name, section)))
                (folder / "new").rename(folder / name)
            except Exception:
                print(f"The section {name} failed:\n{traceback.format_exc()}", file=sys.stderr)
                continue
        findings[name] = pickle.loads((folder / name).read_bytes())
        runs.cspf_times.update(findings[name].cspf_times)
    return findings
