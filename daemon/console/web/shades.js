// A fuller arc is both darker and wider, so that no one needs to tell hues apart.

/** @typedef {{label: string, colour: string, width: number, dash?: number[]}} Shade */

/** @type {Shade[]} In the order of drawing. */
export const SHADES = [
  { label: "under 30%", colour: "#bcc9d6", width: 1.5 },
  { label: "30–60%", colour: "#6baed6", width: 2.2 },
  { label: "60–80%", colour: "#d47f00", width: 3 },
  { label: "80–100%", colour: "#a32a00", width: 4 },
  { label: "overloaded", colour: "#2d004b", width: 5.5 },
  { label: "drained", colour: "#566676", width: 2, dash: [2, 4] },
  { label: "down", colour: "#1b2733", width: 1.5, dash: [7, 5] },
];
export const DOWN = 6;

/**
 * @param {number} utilization
 * @param {string} state
 */
export function shadeOf(utilization, state = "u") {
  if (state === "x" || (state === "d" && utilization === 0)) {
    return state === "x" ? DOWN : DOWN - 1;
  }
  return utilization > 1 ? 4 : [0.3, 0.6, 0.8].filter((start) => utilization >= start).length;
}
