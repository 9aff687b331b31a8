/** @import {Figures, State} from "./api.js" */
import { byId, fill, number, percent } from "./text.js";

// In the plot's own units.
const [LEFT, RIGHT, TOP, BOTTOM] = [58, 345, 14, 172];

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.append(...children);
  return made;
}

/** @type {(values: number[], start: number, end: number) => {place: (value: number) => number, ticks: number[]}} */
function axis(values, start, end) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const span = Math.max(most - least, 1e-4 * most) || 1;
  const [low, high] = [least - 0.07 * span, least + 1.07 * span];
  const power = 10 ** Math.floor(Math.log10(span / 4));
  const step = power * ([1, 2, 5].find((round) => round * power >= span / 4) ?? 10);
  const first = Math.max(0, Math.ceil(low / step));
  return {
    place: (value) => start + ((end - start) * (value - low)) / (high - low),
    ticks: Array.from(
      { length: Math.floor(high / step) - first + 1 },
      (_, i) => (first + i) * step,
    ),
  };
}

/** @param {State} state */
export function showFront({ front, loads, revision }) {
  const outdated =
    front && front.revision !== revision ? `, for the earlier revision ${front.revision}` : "";
  byId("front-note").textContent = front
    ? `${front.points.length} on the front${outdated}`
    : "No front yet";
  const points = front?.points ?? [];
  // Under survive, the worst case takes the place of congestion.
  const survives = (points[0] ?? loads.figures).worst !== null;
  const height = (/** @type {Figures} */ { congestion, worst }) =>
    survives ? (worst ?? 0) : congestion;
  const live = !survives || loads.figures.worst !== null ? [loads.figures] : [];
  byId("front-kind").textContent = survives ? "worst case" : "congestion";
  const all = [...points, ...live];
  const across = axis(
    all.map(({ cost }) => cost),
    LEFT,
    RIGHT,
  );
  const up = axis(all.map(height), BOTTOM, TOP);
  const at = (/** @type {Figures} */ point) => ({
    cx: across.place(point.cost),
    cy: up.place(height(point)),
  });
  /** @type {(point: Figures, name: string, rise: number) => SVGElement} */
  const label = (point, name, rise) => {
    const { cx, cy } = at(point);
    return shape(
      "text",
      { class: "mark", x: cx > RIGHT - 45 ? cx - 36 : cx + 11, y: cy - rise },
      name,
    );
  };
  const dots = points.map((point, i) =>
    shape(
      "circle",
      {
        class: i === front?.knee ? "knee" : "point",
        r: i === front?.knee ? 4.5 : 2.5,
        ...at(point),
      },
      shape(
        "title",
        {},
        `cost ${number(point.cost)}, ${survives ? `worst case ${percent(height(point))}` : `congestion ${number(point.congestion)}`}, peak ${percent(point.peak)}`,
      ),
    ),
  );
  fill(byId("front"), [
    ...across.ticks.flatMap((tick) => [
      shape("path", { class: "grid", d: `M${across.place(tick)} ${TOP}V${BOTTOM}` }),
      shape(
        "text",
        { x: across.place(tick), y: BOTTOM + 15, "text-anchor": "middle" },
        number(tick, 6),
      ),
    ]),
    ...up.ticks.flatMap((tick) => [
      shape("path", { class: "grid", d: `M${LEFT} ${up.place(tick)}H${RIGHT}` }),
      shape(
        "text",
        { x: LEFT - 5, y: up.place(tick) + 4, "text-anchor": "end" },
        survives ? `${number(100 * tick, 6)}%` : number(tick, 6),
      ),
    ]),
    shape("text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 33, "text-anchor": "middle" }, "cost"),
    shape(
      "text",
      { x: -(TOP + BOTTOM) / 2, y: 9, "text-anchor": "middle", transform: "rotate(-90)" },
      survives ? "worst case" : "congestion",
    ),
    shape("polyline", {
      class: "line",
      points: points.map((point) => Object.values(at(point))).join(" "),
    }),
    ...dots,
    ...(front && points.length > 2 ? [label(points[front.knee], "knee", 8)] : []),
    ...live.flatMap((figures) => [
      shape("circle", { class: "live", r: 7, ...at(figures) }),
      label(figures, "live", -4),
    ]),
  ]);
}
