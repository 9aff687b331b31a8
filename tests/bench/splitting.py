"""What splits gain where one demand is too large for any path."""

from quality import names
from reference import parts_of
from report import above, short, table, verdicts
from runs import instances, network, reference, solve


def splits():
    missed = []

    def row(instance):
        bound = reference(instance, "LP bound", objective="max_utilization")
        whole = solve(instance, 1, "--objective", "max-utilization")
        split = solve(instance, 1, "--objective", "max-utilization", "--max-paths", 16)
        peak = split["summary"]["max_utilization"]
        if peak > 1.01 * bound:
            missed.append(instance)
        return [
            short(instance),
            f"{whole['summary']['max_utilization']:.1%}",
            f"{peak:.2%}",
            above(peak, bound),
            f"{split['summary'].get('split_demands', 0)} of {len(network(instance)['demands']):,}",
            max(len(parts_of(route)) for route in split["routes"]),
        ]

    header = ["network", "one path", "up to 16", "above the bound", "split demands", "most parts"]
    table("Splits: the peak after 1 s", header, map(row, instances("zoo/", "max_utilization")))
    verdicts((not missed, f"the peak is within 1% of the LP bound{names(missed)}"))
