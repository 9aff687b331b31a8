"""Measures Fluxo beside the baselines. docs/benchmarks.md explains the tables."""

import argparse
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import backbones
import calm
import classic
import endurance
import failover
import fronts
import linear
import live
import monitoring
import planning
import plot
import quality
import reading
import recovery
import report
import routers
import runs
import scaling
import scheduling
import sections
import shedding
import splitting
import steering
import surviving
from programs import BUILD, DATA, ROOT
from report import say, short, verdicts


def kernels():
    times = subprocess.check_output([BUILD / "tests/kernels"], stderr=subprocess.DEVNULL, text=True)
    say(f"\n### The solver's inner loops\n\n```\n{times}```")


SECTIONS = {
    "tight": quality.tight,
    "exact": quality.against_exact,
    "planar-grid": quality.planar_grid,
    "repetita": quality.repetita,
    "linear": linear.against_clp,
    "lamothe": quality.lamothe,
    "shedding": shedding.shedding,
    "backbones": backbones.backbones,
    "oversize": splitting.oversize,
    "splits": splitting.splits,
    "segments": steering.segments,
    "segment-changes": steering.segment_changes,
    "segment-growth": steering.segment_growth,
    "survival": surviving.survival,
    "survival-changes": surviving.survival_changes,
    "upgrades": surviving.upgrades,
    "challenge": scheduling.challenge,
    "day": scheduling.day,
    "changes": live.changes,
    "starts": live.starts,
    "threads": scaling.threads,
    "growth": scaling.growth,
    "what-ifs": planning.what_ifs,
    "interference": planning.interference,
    "replay": planning.replay,
    "calm": calm.calm,
    "constraints": planning.constraints,
    "fronts": fronts.fronts,
    "recovery": recovery.after_volumes,
    "failure-fronts": recovery.after_failures,
    "classic": classic.classic,
    "reading": reading.reading,
    "scrapes": monitoring.scrapes,
    "console": monitoring.console,
    "endurance": endurance.endurance,
    "rates": endurance.rates,
    "failover": failover.failover,
    "routers": routers.routers,
    "kernels": kernels,
}
NEED_NO_DATA = {"growth", "segment-growth", "scrapes", "routers", "kernels"}
LEAD = ["work", "against", "Fluxo"]


def check_deadlines(deadlines):
    instance, limit, took = max(deadlines, key=lambda d: (d[2] - d[1]) / max(0.02, 0.05 * d[1]))
    worst = f"{short(instance)}, {took:.3f} s of {limit:.3f} s"
    verdicts(
        (took - limit <= max(0.02, 0.05 * limit), f"they hold to 5% or 20 ms; the worst is {worst}")
    )


def commit_of(folder):
    command = ["git", "-C", folder, "describe", "--always", "--dirty"]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip() or "unknown"


def setting():
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M)
    cores = f"{len(os.sched_getaffinity(0))} cores ({model[1] if model else 'of unknown make'})"
    text = (
        f"`tests/bench/run` wrote this page on {time.strftime('%Y-%m-%d')}, "
        f"for commit {commit_of(ROOT)}. It ran on {cores}, with {runs.THREADS} threads."
    )
    if runs.baseline:
        text += f" The baseline is commit {commit_of(runs.baseline)}."
    if report.STAND_INS:
        text += (
            " **Every network is a generated stand-in** for the one whose name it has, and its "
            "reference values are Fluxo's own."
        )
    return text


def save(folder, opening, headlines, lines):
    method = os.path.relpath(ROOT / "docs/benchmarks.md", folder)
    head = ["# Benchmark results", "", f"{opening} [Benchmarks]({method}) has the method."]
    if headlines and folder != ROOT / "docs":
        head += ["", *report.table_lines(LEAD, headlines)]
    (folder / "benchmark-results.md").write_text("\n".join([*head, *lines, ""]))


def publish_headlines(headlines):
    page = ROOT / "docs/benchmarks.md"
    lead = "\n".join(report.table_lines(LEAD, headlines))
    old = re.compile(rf"^\| {' . '.join(LEAD)} \|\n(\|.*\n)*", re.M)
    text, found = old.subn(lambda _: lead + "\n", page.read_text(), count=1)
    assert found, f"{page} has no table of headlines"
    page.write_text(text)


def parse_arguments():
    parser = argparse.ArgumentParser("tests/bench/run", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)} (default: all)"
    )
    parser.add_argument(
        "--generated",
        action="store_true",
        help="make stand-ins for the public networks, and run on those",
    )
    parser.add_argument(
        "--baseline",
        type=Path,
        metavar="BUILD",
        help="the build folder of another version, with its tests, to compare with",
    )
    parser.add_argument(
        "--publish",
        action="store_true",
        help="write the results to docs/, not to build/; for a whole run",
    )
    parser.add_argument(
        "--resume",
        action="store_true",
        help="keep the results of the sections that have already run on the same programs",
    )
    parser.add_argument("--plot", help="where the plot goes (default: beside the results)")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - SECTIONS.keys():
        parser.error(f"unknown section {unknown.pop()}; --help lists them")
    if arguments.publish and (arguments.sections or report.STAND_INS):
        parser.error("--publish needs every section, on the public networks")
    if arguments.baseline and not (arguments.baseline / "tests/probe").exists():
        parser.error(
            f"--baseline: {arguments.baseline} has no tests/probe; build it with the preset tests"
        )
    arguments.sections = arguments.sections or list(SECTIONS)
    if not (DATA / "references.csv").exists() and set(arguments.sections) - NEED_NO_DATA:
        parser.error(
            f"{DATA} has no references.csv; set FLUXO_DATA to the public networks, "
            "or add --generated; see docs/benchmarks.md"
        )
    return arguments


def main():
    arguments = parse_arguments()
    runs.baseline = arguments.baseline and arguments.baseline.resolve()
    opening = setting()
    print(opening, flush=True)
    findings = sections.run_all({n: SECTIONS[n] for n in arguments.sections}, arguments.resume)
    failed = [name for name in arguments.sections if name not in findings]
    found = list(findings.values())
    deadlines = [deadline for one in found for deadline in one.deadlines]
    if deadlines and not report.STAND_INS:
        found.append(sections.measure("Time limits", lambda: check_deadlines(deadlines)))
    if failed:
        opening += f" **These sections failed: {', '.join(failed)}.**"
    publishing = arguments.publish and not failed
    folder = ROOT / "docs" if publishing else BUILD
    if traces := {instance: trace for one in found for instance, trace in one.traces.items()}:
        plot.draw(traces, arguments.plot or folder / "quality.svg")
    headlines = [row for one in found for row in one.headlines]
    save(folder, opening, headlines, [line for one in found for line in one.lines])
    if publishing:
        publish_headlines(headlines)
    print(f"\nSaved in {folder / 'benchmark-results.md'}")
    if failed:
        sys.exit(f"These sections failed: {', '.join(failed)}. Add --resume to run only those.")


if __name__ == "__main__":
    main()
