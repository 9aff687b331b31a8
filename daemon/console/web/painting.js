/** @import {Loads, Topology} from "./api.js" */
/** @import {Point} from "./layout.js" */
import { DOWN, SHADES, shadeOf } from "./shades.js";
import { percent } from "./text.js";

/**
 * What the map shows, in CSS pixels.
 * @typedef {object} Scene
 * @property {Topology} topology
 * @property {Loads} loads
 * @property {Point[]} points Of the nodes.
 * @property {[Point, Point][]} lanes Of the arcs.
 * @property {number[]} byDegree The nodes, those with the most arcs first.
 * @property {number} weight From 0 to 1: how heavy the lines may be, for how crowded it is.
 * @property {number[]} path The arcs of the demand that is picked out, and of its backup.
 * @property {number[]} backup
 * @property {Map<number, number>} shares How much of that demand each arc of `path` carries.
 */

const INK = "#1b2733";
const PAPER = "#f7f9fb";
const PICKED = "#0b4f9e";
const MOST_LABEL_LETTERS = 26;

/** @type {(pen: CanvasRenderingContext2D, from: Point, to: Point) => void} */
function line(pen, from, to) {
  pen.moveTo(from.x, from.y);
  pen.lineTo(to.x, to.y);
}

/**
 * A barb on the lane's outer side, so that it covers no other lane.
 * @type {(pen: CanvasRenderingContext2D, lane: [Point, Point], size: number) => void}
 */
function barb(pen, [from, to], size) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length > 3 * size) {
    const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
    const [x, y] = [from.x + 0.7 * length * dx, from.y + 0.7 * length * dy];
    pen.moveTo(x, y);
    pen.lineTo(x - size * (1.7 * dx + 0.8 * dy), y - size * (1.7 * dy - 0.8 * dx));
    pen.lineTo(x - size * 1.7 * dx, y - size * 1.7 * dy);
  }
}

/** @type {(pen: CanvasRenderingContext2D, at: Point, size: number) => void} */
function cross(pen, { x, y }, size) {
  line(pen, { x: x - size, y: y - size }, { x: x + size, y: y + size });
  line(pen, { x: x - size, y: y + size }, { x: x + size, y: y - size });
}

/**
 * A path for each arc: one long path of them all takes a browser far longer to draw.
 * @type {(pen: CanvasRenderingContext2D, scene: Scene, arcs: number[], colour: string, width: number,
 *   dash?: number[]) => void}
 */
function paintLanes(pen, { lanes, weight }, arcs, colour, width, dash = []) {
  pen.strokeStyle = pen.fillStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  for (const arc of arcs) {
    pen.beginPath();
    line(pen, ...lanes[arc]);
    pen.stroke();
    if (dash.length === 0) {
      pen.beginPath();
      barb(pen, lanes[arc], 2 + 4 * weight + width);
      pen.fill();
    }
  }
  pen.setLineDash([]);
}

/** @type {(pen: CanvasRenderingContext2D, scene: Scene) => void} */
function paintArcs(pen, scene) {
  const { loads, lanes, weight, path, backup, shares } = scene;
  const groups = SHADES.map(() => /** @type {number[]} */ ([]));
  loads.utilization.forEach((value, arc) => groups[shadeOf(value, loads.arcStates[arc])].push(arc));
  pen.globalAlpha = path.length > 0 ? 0.25 : 1;
  SHADES.forEach(({ colour, width, dash }, i) =>
    paintLanes(pen, scene, groups[i], colour, Math.max(0.7, width * weight), dash),
  );
  pen.lineWidth = 2.5;
  pen.beginPath();
  for (const [from, to] of groups[DOWN].map((arc) => lanes[arc])) {
    cross(pen, { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, 6);
  }
  pen.stroke();
  pen.globalAlpha = 1;
  paintLanes(pen, scene, backup, PICKED, 3, [6, 5]);
  shares.forEach((share, arc) => paintLanes(pen, scene, [arc], PICKED, 1.5 + 3 * share));
}

/**
 * On the arcs that carry only some of the demand.
 * @type {(pen: CanvasRenderingContext2D, scene: Scene) => void}
 */
function paintShares(pen, { lanes, shares }) {
  pen.font = "bold 12px system-ui, sans-serif";
  pen.textAlign = "center";
  pen.lineJoin = "round";
  pen.lineWidth = 5;
  pen.strokeStyle = PAPER;
  pen.fillStyle = PICKED;
  [...shares].forEach(([arc, share], i) => {
    if (share < 1 - 1e-6) {
      const [from, to] = lanes[arc];
      // Staggered, so that the labels of parallel arcs stay apart.
      const along = 0.3 + 0.14 * (i % 3);
      const [x, y] = [from.x + along * (to.x - from.x), from.y + along * (to.y - from.y) + 4];
      pen.strokeText(percent(share), x, y);
      pen.fillText(percent(share), x, y);
    }
  });
}

/** @type {(pen: CanvasRenderingContext2D, scene: Scene) => void} */
function paintNodes(pen, { loads, points, weight }) {
  const radius = 7.5 * weight;
  pen.strokeStyle = INK;
  pen.lineWidth = Math.max(1, 2 * weight);
  points.forEach((point, node) => {
    pen.fillStyle = loads.nodeStates[node] === "u" ? "#fff" : "#8795a3";
    pen.beginPath();
    pen.arc(point.x, point.y, radius, 0, 2 * Math.PI);
    pen.fill();
    if (loads.nodeStates[node] === "x") {
      cross(pen, point, radius + 4);
    }
    pen.stroke();
  });
}

/**
 * As many as fit: those on the path first, and then those with the most arcs.
 * @type {(pen: CanvasRenderingContext2D, scene: Scene) => void}
 */
function paintLabels(pen, { topology, points, byDegree, weight, path }) {
  const onPath = path.flatMap((arc) => [topology.arcs[arc].source, topology.arcs[arc].target]);
  const margin = path.length > 0 ? 2 : 2 + 70 * (1 - weight);
  /** @type {(Point & {half: number})[]} */
  const taken = [];
  pen.font = `${Math.round(10 + 3 * weight)}px system-ui, sans-serif`;
  pen.textAlign = "center";
  pen.lineJoin = "round";
  pen.lineWidth = 4;
  pen.strokeStyle = PAPER;
  pen.fillStyle = INK;
  for (const node of path.length > 0 && weight < 1 ? onPath : [...onPath, ...byDegree]) {
    const name = topology.nodes[node].id;
    const label = name.length > MOST_LABEL_LETTERS ? `${name.slice(0, MOST_LABEL_LETTERS)}…` : name;
    const box = { x: points[node].x, y: points[node].y - 6 - 8 * weight, half: 3.6 * label.length };
    const seen =
      box.x > 0 && box.y > 0 && box.x < pen.canvas.clientWidth && box.y < pen.canvas.clientHeight;
    const covers = (/** @type {typeof box} */ other) =>
      Math.abs(other.x - box.x) < other.half + box.half + margin &&
      Math.abs(other.y - box.y) < 13 + margin;
    if (seen && !taken.some(covers)) {
      taken.push(box);
      pen.strokeText(label, box.x, box.y);
      pen.fillText(label, box.x, box.y);
    }
  }
}

/** @type {(pen: CanvasRenderingContext2D, scene: Scene) => void} */
export function paint(pen, scene) {
  paintArcs(pen, scene);
  paintNodes(pen, scene);
  paintShares(pen, scene);
  paintLabels(pen, scene);
}
