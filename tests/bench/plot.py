"""Quality against time, as SVG."""

import math
import statistics

import matplotlib

matplotlib.use("svg")
from matplotlib import pyplot  # noqa: E402

SETS = {
    "tight/": "tight, above the best known",
    "planar-grid/": "planar and grid, above the best known",
    "repetita/": "REPETITA, above the LP bound",
}


def excess_at(trace, seconds):
    rounds, reference = trace
    values = [value for at, value, overload, _ in rounds if at <= seconds and not overload]
    return 100 * (values[-1] / reference - 1) if values else math.inf


def draw(traces, file):
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fluxo"})
    figure, panels = pyplot.subplots(
        1, len(SETS), figsize=(11, 3.6), sharey=True, layout="constrained"
    )
    times = [10 ** (step / 10) for step in range(-20, 11)]
    for panel, (folder, title) in zip(panels, SETS.items()):
        members = [trace for name, trace in traces.items() if name.startswith(folder)]
        for summary, label, style in ((max, "worst", "--"), (statistics.median, "median", "-")):
            if members:
                curve = [
                    summary(excess_at(trace, seconds) for trace in members) for seconds in times
                ]
                panel.plot(times, curve, style, label=label, drawstyle="steps-post")
        panel.set(title=title, xscale="log", xlabel="seconds", xlim=(times[0], times[-1]))
        panel.set_yscale("symlog", linthresh=0.01)
        panel.yaxis.set_major_formatter("{x:g}%")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("cost, once it fits")
    next(panel for panel in panels if panel.lines).legend()
    figure.savefig(file, metadata={"Date": None, "Creator": None})
