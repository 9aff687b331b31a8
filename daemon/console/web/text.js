// Users' names reach the page only as text nodes, never as markup.

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Leaves a part of the page alone unless it has changed, so that focus and clicks survive a poll.
 * @param {Element} parent
 * @param {Node[]} children
 */
export function fill(parent, children) {
  const old = parent.childNodes;
  if (old.length === children.length) {
    children.forEach((child, i) => child.isEqualNode(old[i]) || old[i].replaceWith(child));
  } else {
    parent.replaceChildren(...children);
  }
}

/** @type {(value: number, digits?: number) => string} */
export const number = (value, digits = 4) =>
  value.toLocaleString("en", {
    notation: value >= 1e5 ? "compact" : "standard",
    maximumSignificantDigits: digits,
  });

/** @param {number} value */
export const count = (value) => value.toLocaleString("en");

/**
 * It never shows an overload as 100%.
 * @param {number} ratio
 */
export const percent = (ratio) =>
  `${(100 * (ratio > 1 + 1e-9 ? Math.max(ratio, 1.001) : ratio)).toFixed(1)}%`;
