/** @import {Topology} from "./api.js" */
/** @typedef {{x: number, y: number}} Point */

// The layout weighs about so many pairs of nodes, so that a large network takes no longer.
const MOST_PAIRS = 200_000;
const ROUNDS = 25;
// Nodes of a small network are kept at least this share of the map apart.
const LEAST_GAP = 0.07;

/** Seeded, so that a network looks the same on every visit. */
function randomNumbers() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** @param {Topology} topology */
export function neighboursOf({ nodes, arcs }) {
  const neighbours = nodes.map(() => /** @type {number[]} */ ([]));
  for (const { source, target } of arcs) {
    neighbours[source].push(target);
    neighbours[target].push(source);
  }
  return neighbours;
}

/**
 * The hops from `start` to each node. One that it cannot reach is put a little beyond the rest.
 * @param {number[][]} neighbours
 * @param {number} start
 */
function hopsFrom(neighbours, start) {
  const hops = new Int32Array(neighbours.length).fill(-1);
  const queue = [start];
  hops[start] = 0;
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] < 0) {
        hops[next] = hops[node] + 1;
        queue.push(next);
      }
    }
  }
  const beyond = Math.max(4, hops[queue[queue.length - 1]] + 1);
  return hops.map((value) => (value < 0 ? beyond : value));
}

/**
 * Moves two points by `share` of the way to being `wanted` apart.
 * @type {(a: Point, b: Point, wanted: number, share: number) => void}
 */
function relax(a, b, wanted, share) {
  const [dx, dy] = [a.x - b.x, a.y - b.y];
  const distance = Math.sqrt(dx * dx + dy * dy) || 1e-9;
  const step = (share * (distance - wanted)) / (2 * distance);
  a.x -= step * dx;
  a.y -= step * dy;
  b.x += step * dx;
  b.y += step * dy;
}

/**
 * Makes distances follow hops, by stochastic gradient descent on the stress.
 * @param {Topology} topology
 */
function byHops(topology) {
  const random = randomNumbers();
  const neighbours = neighboursOf(topology);
  const size = neighbours.length;
  const points = neighbours.map(() => ({ x: random(), y: random() }));
  const pivots = Math.min(size, Math.max(10, Math.floor(MOST_PAIRS / size)));
  const pairs = topology.arcs.map(({ source, target }) => [source, target, 1]);
  let longest = 1;
  for (let i = 0; i < pivots; i++) {
    const pivot = Math.floor((i * size) / pivots);
    hopsFrom(neighbours, pivot).forEach((hops, node) => {
      longest = Math.max(longest, hops);
      if (hops > 1) {
        pairs.push([pivot, node, hops]);
      }
    });
  }
  for (let i = pairs.length - 1; i > 0; i--) {
    const other = Math.floor(random() * (i + 1));
    [pairs[i], pairs[other]] = [pairs[other], pairs[i]];
  }
  for (let round = 0; round < ROUNDS; round++) {
    const rate = longest ** 2 * (0.02 / longest ** 2) ** (round / (ROUNDS - 1));
    for (const [a, b, hops] of pairs) {
      relax(points[a], points[b], hops, Math.min(1, rate / (hops * hops)));
    }
  }
  return points;
}

/**
 * A node with no coordinates goes among its neighbours.
 * @param {Topology} topology
 */
function byCoordinates(topology) {
  const random = randomNumbers();
  const places = topology.nodes.flatMap(({ place }) => place ?? []);
  const mean = (/** @type {number[]} */ values) =>
    values.reduce((a, b) => a + b, 0) / values.length;
  const latitude = mean(places.map((place) => place.latitude));
  const centre = { latitude, longitude: mean(places.map((place) => place.longitude)) };
  const narrowing = Math.max(0.2, Math.cos((latitude * Math.PI) / 180));
  const points = topology.nodes.map(({ place = centre }) => ({
    x: place.longitude * narrowing,
    y: -place.latitude,
  }));
  const neighbours = neighboursOf(topology);
  for (let round = 0; round < ROUNDS; round++) {
    neighbours.forEach((others, node) => {
      if (!topology.nodes[node].place && others.length > 0) {
        points[node] = {
          x: mean(others.map((i) => points[i].x)),
          y: mean(others.map((i) => points[i].y)),
        };
      }
    });
  }
  return points.map(({ x, y }) => ({ x: x + 1e-6 * random(), y: y + 1e-6 * random() }));
}

/** @param {Point[]} points */
export function boundsOf(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return { ...box, width: box.right - box.left, height: box.bottom - box.top };
}

/**
 * Parts nodes that would hide each other, such as two routers in one city.
 * @param {Point[]} points
 */
function part(points) {
  const { width, height } = boundsOf(points);
  const gap = Math.max(width, height) * Math.min(LEAST_GAP, 0.45 / Math.sqrt(points.length));
  for (let round = 0; round < ROUNDS && points.length ** 2 < 2 * MOST_PAIRS; round++) {
    points.forEach((a, i) => {
      for (let j = 0; j < i; j++) {
        if ((a.x - points[j].x) ** 2 + (a.y - points[j].y) ** 2 < gap * gap) {
          relax(a, points[j], gap, 0.5);
        }
      }
    });
  }
  return points;
}

/**
 * A place for each node: on the globe if most have coordinates, and else by hops.
 * @param {Topology} topology
 */
export function layOut(topology) {
  const placed = topology.nodes.filter(({ place }) => place).length;
  return part(2 * placed > topology.nodes.length ? byCoordinates(topology) : byHops(topology));
}
