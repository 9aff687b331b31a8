/** @import {Demand, Loads, Topology} from "./api.js" */
/** @import {Point} from "./layout.js" */
import { boundsOf, layOut, neighboursOf } from "./layout.js";
import { paint } from "./painting.js";
import { byId, percent } from "./text.js";

// In CSS pixels.
const MARGIN = 70;
const REACH = 9;
const LANE_GAP = 7;

/** @type {(point: Point, lane: [Point, Point]) => number} */
function distanceTo({ x, y }, [from, to]) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(from.x + share * dx - x, from.y + share * dy - y);
}

/** @type {(distances: number[]) => number | undefined} */
function nearest(distances) {
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return least <= REACH ? distances.indexOf(least) : undefined;
}

/** The map, which can be dragged, zoomed and clicked. Each arc keeps to its right. */
export class NetworkMap {
  #canvas = /** @type {HTMLCanvasElement} */ (byId("map"));
  /** @type {Topology} */
  #topology = { nodes: [], arcs: [] };
  /** @type {Point[]} */
  #places = [];
  /** @type {number[]} For each arc, how many before it have the same ends. */
  #ranks = [];
  /** @type {number[]} */
  #byDegree = [];
  /** @type {import("./painting.js").Scene | undefined} */
  #scene;
  /** @type {Loads | undefined} */
  #loads;
  /** @type {Demand | undefined} */
  #demand;
  #view = { zoom: 1, x: 0, y: 0 };
  #due = false;

  /** @param {(link: string) => void} onLink */
  constructor(onLink) {
    const canvas = this.#canvas;
    const at = (/** @type {MouseEvent} */ event) => ({ x: event.offsetX, y: event.offsetY });
    let dragged = 0;
    canvas.onpointerdown = (event) => {
      dragged = 0;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (event.buttons === 0) {
        this.#hover(at(event));
        return;
      }
      dragged += Math.hypot(event.movementX, event.movementY);
      const { zoom, x, y } = this.#view;
      this.#look({ zoom, x: x + event.movementX, y: y + event.movementY });
    };
    canvas.onpointerleave = () => (byId("tip").hidden = true);
    canvas.onclick = (event) => {
      const arc = this.#arcAt(at(event));
      if (dragged < 5 && arc !== undefined) {
        onLink(this.#topology.arcs[arc].link);
      }
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.#zoom(
        Math.exp(-event.deltaY / 500),
        event.offsetX - canvas.clientWidth / 2,
        event.offsetY - canvas.clientHeight / 2,
      );
    };
    byId("zoom-in").onclick = () => this.#zoom(1.5);
    byId("zoom-out").onclick = () => this.#zoom(1 / 1.5);
    byId("zoom-fit").onclick = () => this.#look({ zoom: 1, x: 0, y: 0 });
    new ResizeObserver(() => this.#redraw()).observe(canvas);
  }

  /** @param {Topology} topology */
  setTopology(topology) {
    const degrees = neighboursOf(topology).map((others) => others.length);
    /** @type {Map<string, number>} */
    const seen = new Map();
    this.#ranks = topology.arcs.map(({ source, target }) => {
      const rank = seen.get(`${source} ${target}`) ?? 0;
      seen.set(`${source} ${target}`, rank + 1);
      return rank;
    });
    this.#byDegree = [...degrees.keys()].sort((a, b) => degrees[b] - degrees[a]);
    this.#places = layOut(topology);
    this.#topology = topology;
    this.#scene = undefined;
  }

  /**
   * @param {Loads} loads
   * @param {Demand | undefined} demand Its paths are picked out.
   */
  show(loads, demand) {
    this.#loads = loads;
    this.#demand = demand;
    this.#redraw();
  }

  /** @param {{zoom: number, x: number, y: number}} view */
  #look(view) {
    this.#view = view;
    byId("tip").hidden = true;
    this.#redraw();
  }

  /** @param {number} wanted A factor, about the point that is so far from the centre. */
  #zoom(wanted, aboutX = 0, aboutY = 0) {
    const { zoom, x, y } = this.#view;
    const factor = Math.min(200, Math.max(0.5, zoom * wanted)) / zoom;
    this.#look({
      zoom: zoom * factor,
      x: aboutX + factor * (x - aboutX),
      y: aboutY + factor * (y - aboutY),
    });
  }

  /** @param {Point} point */
  #arcAt(point) {
    return nearest(this.#scene?.lanes.map((lane) => distanceTo(point, lane)) ?? []);
  }

  /** @param {Point} point */
  #hover(point) {
    const { nodes, arcs } = this.#topology;
    const node = nearest(this.#scene?.points.map((at) => distanceTo(point, [at, at])) ?? []);
    const arc = this.#arcAt(point);
    const tip = byId("tip");
    tip.textContent = node === undefined ? "" : nodes[node].id;
    if (node === undefined && arc !== undefined && this.#loads) {
      const { id, source, target } = arcs[arc];
      const state = { x: ", down", d: ", drained" }[this.#loads.arcStates[arc]] ?? "";
      tip.textContent = `${nodes[source].id} → ${nodes[target].id}\n${id}: ${percent(this.#loads.utilization[arc])}${state}`;
    }
    tip.hidden = tip.textContent === "";
    tip.style.left = `${Math.min(point.x + 14, this.#canvas.clientWidth - 260)}px`;
    tip.style.top = `${point.y + 14}px`;
    this.#canvas.style.cursor = arc === undefined ? "grab" : "pointer";
  }

  #redraw() {
    if (!this.#due) {
      this.#due = true;
      requestAnimationFrame(() => {
        this.#due = false;
        this.#draw();
      });
    }
  }

  /** @param {Loads} loads */
  #arrange(loads) {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const { zoom, x, y } = this.#view;
    const { arcs } = this.#topology;
    const box = boundsOf(this.#places);
    const scale =
      zoom *
      Math.min(
        (width - 2 * MARGIN) / (box.width || 1e-9),
        (height - 2 * MARGIN) / (box.height || 1e-9),
      );
    const points = this.#places.map((place) => ({
      x: width / 2 + x + scale * (place.x - box.left - box.width / 2),
      y: height / 2 + y + scale * (place.y - box.top - box.height / 2),
    }));
    const weight = Math.min(
      1,
      Math.max(0.35, (zoom * Math.min(width, height)) / (55 * Math.sqrt(arcs.length))),
    );
    const lanes = arcs.map(({ source, target }, arc) => {
      const [from, to] = [points[source], points[target]];
      const side =
        ((this.#ranks[arc] + 0.5) * LANE_GAP * weight) /
        (Math.hypot(to.x - from.x, to.y - from.y) || 1);
      const [dx, dy] = [side * (from.y - to.y), side * (to.x - from.x)];
      return /** @type {[Point, Point]} */ ([
        { x: from.x + dx, y: from.y + dy },
        { x: to.x + dx, y: to.y + dy },
      ]);
    });
    const find = (/** @type {string[]} */ ids = []) =>
      ids.map((id) => arcs.findIndex((arc) => arc.id === id)).filter((arc) => arc >= 0);
    /** @type {Map<number, number>} */
    const shares = new Map();
    for (const part of this.#demand?.parts ?? []) {
      find(part.arcs).forEach((arc) => shares.set(arc, (shares.get(arc) ?? 0) + part.share));
    }
    for (const { arc: id, share } of this.#demand?.shares ?? []) {
      find([id]).forEach((arc) => shares.set(arc, share));
    }
    return {
      topology: this.#topology,
      loads,
      points,
      lanes,
      byDegree: this.#byDegree,
      weight,
      path: [...shares.keys()],
      backup: find(this.#demand?.backup),
      shares,
    };
  }

  #draw() {
    const canvas = this.#canvas;
    const pen = canvas.getContext("2d");
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    if (pen && this.#loads) {
      this.#scene = this.#arrange(this.#loads);
      pen.scale(devicePixelRatio, devicePixelRatio);
      paint(pen, this.#scene);
    }
  }
}
