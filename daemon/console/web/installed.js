/** @import {Connector, Installed} from "./api.js" */
import { button } from "./panels.js";
import { byId, count, element, fill } from "./text.js";

/** @param {Connector} connector */
function connectorLine({ name, silentSeconds, installs, sessions, kept }) {
  if (silentSeconds !== null) {
    return element("p", "path bad", `${name} has been silent for ${count(silentSeconds)} s`);
  }
  const facts = [
    `${count(sessions)} ${sessions === 1 ? "session" : "sessions"}`,
    ...(installs ? [] : ["installs nothing"]),
    ...(kept > 0 ? [`keeps ${count(kept)} unused ${kept === 1 ? "policy" : "policies"}`] : []),
  ];
  return element("p", kept > 0 ? "path bad" : "path", `${name}: ${facts.join("; ")}`);
}

/** @param {Installed} [installed] Absent if no connector is known. */
export function showInstalled(installed) {
  byId("installed").hidden = !installed;
  if (!installed) {
    return;
  }
  const { states, connectors, missing, unlisted } = installed;
  fill(
    byId("install-states"),
    states.map(({ state, demands }) =>
      element(
        "div",
        "",
        element("dt", "", state),
        element("dd", state === "refused" && demands > 0 ? "bad" : "", count(demands)),
      ),
    ),
  );
  fill(byId("connectors"), connectors.map(connectorLine));
  fill(byId("missing"), [
    ...missing.map(({ id, state, cause }) =>
      element(
        "li",
        "",
        button("row", id, false, element("span", "", id), element("span", cause && "bad", state)),
        element("p", "note", cause),
      ),
    ),
    ...(unlisted > 0
      ? [element("li", "note", `and ${count(unlisted)} more; fluxo installed lists all`)]
      : []),
  ]);
}
