"""Markdown output."""

import math
import re

from programs import DATA

# Whether the networks are stand-ins, for which no rival has figures and no target is set.
STAND_INS = (DATA / "stand-ins").exists()

# What the present section has printed, and its rows for the table that leads the results.
lines = []
headlines = []


def say(text=""):
    lines.append(text)
    print(text, flush=True)


def is_unknown(cell):
    """A reference value that is missing is NaN, and so is all that follows from it."""
    return re.search(r"\bnan\b", str(cell)) is not None


def table_lines(header, rows):
    yield f"| {' | '.join(header)} |"
    yield f"|{'---|' * len(header)}"
    for row in rows:
        yield f"| {' | '.join('none' if is_unknown(cell) else str(cell) for cell in row)} |"


def table(title, header, rows):
    """Prints each row as it comes."""
    say(f"\n### {title}\n")
    for line in table_lines(header, rows):
        say(line)


def headline(work, against, result):
    if not is_unknown(result):
        headlines.append((work, against, result))


def verdicts(*checks):
    """Each check is whether a target is met, and the figures that show it."""
    if checks and not STAND_INS:
        say()
        for met, text in checks:
            say(f"- {'Met' if met else 'MISSED'}: {text}")


def against_baseline(ours, theirs, share, what):
    """The check that a time is at most this share of the baseline's, if there is one."""
    if math.isnan(theirs):
        return []
    return [
        (
            ours <= share * theirs,
            f"{what} takes at most {share:.0%} of the baseline's time: {ours / theirs:.0%}",
        )
    ]


def above(value, reference):
    return "no fit" if value == math.inf else f"{100 * (value / reference - 1):+z.4f}%"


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
