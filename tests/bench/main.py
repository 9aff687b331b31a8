"""Measures Fluxo beside the baselines. docs/benchmarks.md explains the tables."""

import argparse
import subprocess

import calm
import classic
import endurance
import failover
import fronts
import live
import monitoring
import planning
import plot
import quality
import reading
import routers
import runs
import scaling
import scheduling
import splitting
import steering
import surviving
from programs import BUILD, DATA
from report import short, verdicts


def kernels():
    print("\n### Kernels\n\n```", flush=True)
    subprocess.run([BUILD / "tests/kernels"], check=True, stderr=subprocess.DEVNULL)
    print("```")


SECTIONS = {
    "tight": quality.tight,
    "exact": quality.against_exact,
    "planar-grid": quality.planar_grid,
    "repetita": quality.repetita,
    "lamothe": quality.lamothe,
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
    "recovery": fronts.recovery,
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


def main():
    parser = argparse.ArgumentParser("tests/bench/run", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)} (default: all)"
    )
    parser.add_argument("--plot", default=BUILD / "quality.svg", help="where the plot goes")
    arguments = parser.parse_args()
    sections = arguments.sections or list(SECTIONS)
    if unknown := set(sections) - SECTIONS.keys():
        parser.error(f"unknown section {unknown.pop()}")
    need_no_data = {"growth", "segment-growth", "scrapes", "routers", "kernels"}
    if not DATA.is_dir() and set(sections) - need_no_data:
        parser.error("set FLUXO_DATA to the folder of benchmark networks; see docs/benchmarks.md")

    for name in sections:
        SECTIONS[name]()
    if runs.deadlines:
        instance, limit, took = max(
            runs.deadlines, key=lambda d: (d[2] - d[1]) / max(0.02, 0.05 * d[1])
        )
        worst = f"{short(instance)}, {took:.3f} s of {limit:.3f} s"
        text = f"deadlines hold to 5% or 20 ms; the worst is {worst}"
        verdicts((took - limit <= max(0.02, 0.05 * limit), text))
    if quality.traces:
        plot.draw(quality.traces, arguments.plot)


if __name__ == "__main__":
    main()
