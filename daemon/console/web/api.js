// What daemon/console/views.cpp sends. Lists about nodes and arcs run in the topology's order.

/**
 * @typedef {{id: string, place?: {latitude: number, longitude: number}}} Node
 * @typedef {{id: string, link: string, source: number, target: number}} Arc
 * @typedef {{nodes: Node[], arcs: Arc[]}} Topology
 * @typedef {{cost: number, congestion: number, peak: number, overload: number, unrouted: number,
 *   worst: number | null, gap: number | null}} Figures
 * @typedef {{figures: Figures, utilization: number[], arcStates: string, nodeStates: string}} Loads
 *   A state is one letter: u for up, d for drained, x for down.
 * @typedef {{revision: number, points: Figures[], knee: number}} Front
 * @typedef {{name: string, silentSeconds: number | null, installs: boolean, sessions: number,
 *   kept: number}} Connector
 * @typedef {{states: {state: string, demands: number}[], connectors: Connector[],
 *   missing: {id: string, state: string, cause: string}[], unlisted: number}} Installed
 * @typedef {{name: string, revision: number, version: number, settled: boolean, objective: string,
 *   role: string, demands: number, steered: number | null, topologyKey: string, topology?: Topology, loads: Loads,
 *   front?: Front, installed?: Installed,
 *   survival?: {ceiling: number, arc: string, failure: string}}} State
 * @typedef {{share: number, arcs: string[]}} Part
 * @typedef {{id: string, source: string, target: string, volume: number, routed: boolean,
 *   shed: boolean, parts: Part[], backup: string[], shares: {arc: string, share: number}[],
 *   segments: {node?: string, arc?: string}[], steered: boolean}} Demand
 *   One path is one part, with the share 1. Segments over the IGP have shares, and no parts.
 * @typedef {{matches: number, demands: Demand[]}} Matches
 * @typedef {{revision: number, topologyKey: string, stages: (Loads & {moves: number})[]}} Trial
 */

/**
 * @param {string} name
 * @param {Record<string, string>} parameters
 * @param {number} seconds A daemon that hangs counts as gone after this.
 */
async function get(name, parameters, seconds) {
  const query = Object.entries(parameters).map(
    ([key, text]) => `${key}=${encodeURIComponent(text)}`,
  );
  const url = new URL(`console/${name}?${query.join("&")}`, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(1000 * seconds) });
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response.json();
}

/** @type {(knownTopology: string) => Promise<State>} */
export const getState = (topology) => get("state", { topology }, 5);

/** @type {(text: string) => Promise<Matches>} */
export const findDemands = (search) => get("demands", { search }, 10);

/** @type {(link: string) => Promise<Trial>} */
export const tryFailure = (link) => get("failure", { link }, 60);
