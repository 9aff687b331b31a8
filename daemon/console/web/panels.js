/** @import {Demand, Figures, Loads, Matches, State, Topology, Trial} from "./api.js" */
import { SHADES, shadeOf } from "./shades.js";
import { byId, count, element, fill, number, percent } from "./text.js";

const HOTTEST_LISTED = 10;
export const STAGES = ["Before", "At once", "Re-optimised"];

/** @type {[string, (figures: Figures) => string, (figures: Figures) => boolean][]} */
const FIGURES = [
  ["Peak", ({ peak }) => percent(peak), ({ overload }) => overload > 0],
  ["Overload", ({ overload }) => number(overload), ({ overload }) => overload > 0],
  ["Unrouted", ({ unrouted }) => count(unrouted), ({ unrouted }) => unrouted > 0],
  ["Cost", ({ cost }) => number(cost), () => false],
  ["Congestion", ({ congestion }) => number(congestion), () => false],
];

/**
 * main.js hears of its click, with this value.
 * @type {(className: string, value: string, pressed: boolean, ...children: (Node | string)[]) => HTMLElement}
 */
export function button(className, value, pressed, ...children) {
  const made = element("button", className, ...children);
  made.setAttribute("value", value);
  made.setAttribute("aria-pressed", String(pressed));
  return made;
}

export function showLegend() {
  fill(
    byId("legend"),
    SHADES.map(({ label, colour, width, dash }) => {
      const sample = element("i", "");
      sample.style.borderTop = `${Math.round(width)}px ${dash ? (dash[0] < dash[1] ? "dotted" : "dashed") : "solid"} ${colour}`;
      return element("li", "", sample, label);
    }),
  );
}

/** @param {State} state */
export function showFigures({ name, demands, steered, objective, loads, survival }) {
  const { figures, arcStates } = loads;
  /** @type {(term: string, text: string, bad?: boolean) => HTMLElement} */
  const entry = (term, text, bad) =>
    element("div", "", element("dt", "", term), element("dd", bad ? "bad" : "", text));
  const worstCase = (/** @type {NonNullable<State["survival"]>} */ { ceiling, arc, failure }) => {
    const { worst } = figures;
    const made = entry(
      "Worst case",
      worst === null ? "–" : percent(worst),
      (worst ?? 0) > ceiling * (1 + 1e-9),
    );
    made.title = arc && `On ${arc}, ${failure ? `when ${failure} fails` : "with no failure"}`;
    return made;
  };
  const down = arcStates.split("x").length - 1;
  byId("name").textContent = name;
  document.title = name ? `Fluxo: ${name}` : "Fluxo";
  fill(byId("figures"), [
    ...FIGURES.map(([term, text, bad]) => entry(term, text(figures), bad(figures))),
    ...(survival ? [worstCase(survival)] : []),
    entry(`Gap in ${objective}`, figures.gap === null ? "–" : `${(100 * figures.gap).toFixed(2)}%`),
    entry("Demands", count(demands)),
    ...(steered === null ? [] : [entry("Steered", count(steered))]),
    entry("Arcs down", count(down), down > 0),
  ]);
}

/** @type {(topology: Topology, loads: Loads) => void} */
export function showHottest({ nodes, arcs }, { utilization }) {
  const hottest = [...utilization.keys()]
    .sort((a, b) => utilization[b] - utilization[a])
    .slice(0, HOTTEST_LISTED);
  fill(
    byId("hottest"),
    hottest.map((arc) => {
      const { id, link, source, target } = arcs[arc];
      const value = utilization[arc];
      const bar = element("i", "");
      bar.style.width = `${100 * Math.min(1, value)}%`;
      bar.style.background = SHADES[shadeOf(value)].colour;
      const ends = `${nodes[source].id} → ${nodes[target].id}`;
      const row = button(
        "row",
        link,
        false,
        element("span", "", ends),
        element("span", "bar", bar),
        element("span", value > 1 ? "bad" : "", percent(value)),
      );
      row.title = `${ends} (${id})`;
      return element("li", "", row);
    }),
  );
}

/** @type {(topology: Topology, demand: Demand) => HTMLElement[]} */
function pathsOf({ nodes, arcs }, demand) {
  const spell = (/** @type {string[]} */ ids) =>
    [
      demand.source,
      ...ids.map((id) => nodes[arcs.find((arc) => arc.id === id)?.target ?? -1]?.id ?? id),
    ].join(" → ");
  if (!demand.routed) {
    const reason = demand.shed ? "Shed for lack of room" : "Unrouted; fluxo explain says why";
    return [element("p", "path bad", reason)];
  }
  const steps = demand.segments.map(({ node, arc }) => (arc ? `across ${arc}` : `to ${node}`));
  if (demand.shares.length > 0) {
    return [
      element("p", "path", `${demand.steered ? "Steered" : "By the IGP"} ${steps.join(", ")}`),
    ];
  }
  const list = steps.length > 0 ? ` [${steps.join(", ")}]` : "";
  const backup = demand.backup.length > 0 ? `; backup: ${spell(demand.backup)}` : "";
  return demand.parts.map(({ share, arcs: ids }) =>
    element("p", "path", (share < 1 ? `${percent(share)}: ` : "") + spell(ids) + list + backup),
  );
}

/** @type {(topology: Topology, found: Matches | undefined, chosen: Demand | undefined) => void} */
export function showDemands(topology, found, chosen) {
  const rows = (found?.demands ?? []).flatMap((demand) => [
    button(
      "row",
      demand.id,
      demand === chosen,
      element("span", "", demand.id),
      element("span", "", number(demand.volume)),
    ),
    ...(demand === chosen ? pathsOf(topology, demand) : []),
  ]);
  if (found && found.matches !== 1) {
    const more = found.matches - found.demands.length;
    rows.push(
      element(
        "p",
        "note",
        found.matches === 0 ? "No demand matches." : more > 0 ? `and ${count(more)} more` : "",
      ),
    );
  }
  fill(byId("demands"), rows);
}

/** @type {(trial: Trial, shown: number) => HTMLElement[]} */
function trialTable({ stages, revision }, shown) {
  /** @type {(term: string, cells: HTMLElement[]) => HTMLElement} */
  const row = (term, cells) => element("tr", "", element("th", "", term), ...cells);
  const head = row(
    "",
    STAGES.map((name, i) => element("th", "", button("", String(i), i === shown, name))),
  );
  const rows = FIGURES.map(([term, text, bad]) =>
    row(
      term,
      stages.map(({ figures }) => element("td", bad(figures) ? "bad" : "", text(figures))),
    ),
  );
  rows.push(
    row(
      "Moved",
      stages.map(({ moves }) => element("td", "", count(moves))),
    ),
  );
  return [
    element("table", "", element("thead", "", head), element("tbody", "", ...rows)),
    element("p", "note", `Tried on a copy of revision ${revision}. Nothing has changed.`),
  ];
}

/**
 * @param {string | undefined} link
 * @param {Trial | string} answer Or what there is to say meanwhile.
 * @param {number} stage
 */
export function showTrial(link, answer, stage) {
  const told = typeof answer === "string";
  byId("trial").hidden = link === undefined;
  byId("showing").hidden = told;
  byId("trial-title").textContent = `If link ${link} fails`;
  byId("showing").textContent = `Not live: if link ${link} fails, ${STAGES[stage].toLowerCase()}`;
  fill(byId("trial-body"), told ? [element("p", "", answer)] : trialTable(answer, stage));
}
