"""Markdown output."""

import math


def table(title, header, rows):
    """Prints each row as it comes."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def verdicts(*checks):
    """Each check is whether a target is met, and the figures that show it."""
    print()
    for met, text in checks:
        print(f"- {'Met' if met else 'MISSED'}: {text}", flush=True)


def above(value, reference):
    return "no fit" if value == math.inf else f"{100 * (value / reference - 1):+.4f}%"


def outcome(run, reference):
    """How far a run is above the reference, or its overload."""
    overload = run.summary["overload"]
    return f"overload {overload:,.0f}" if overload else above(run.value, reference)


def short(instance):
    return instance.split("/")[1].partition(".")[0]


def milliseconds(seconds):
    if seconds == math.inf:
        return "not reached"
    return f"{1000 * seconds:.3g} ms" if seconds < 1 else f"{seconds:.2f} s"
