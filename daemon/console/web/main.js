/** @import {Matches, State, Topology, Trial} from "./api.js" */
import { findDemands, getState, tryFailure } from "./api.js";
import { showFront } from "./front.js";
import { showInstalled } from "./installed.js";
import { NetworkMap } from "./map.js";
import { showDemands, showFigures, showHottest, showLegend, showTrial } from "./panels.js";
import { byId } from "./text.js";

const POLL_MS = 1000;
const TYPING_PAUSE_MS = 150;

const search = /** @type {HTMLInputElement} */ (byId("search"));
const map = new NetworkMap(fail);
/** @type {State | undefined} */
let state;
/** @type {Topology} */
let topology = { nodes: [], arcs: [] };
/** @type {Matches | undefined} */
let found;
let chosenDemand = "";
/** @type {{link?: string, answer: Trial | string, stage: number}} */
let trial = { answer: "", stage: 1 };
let lastAnswer = "";

function render() {
  if (!state) {
    return;
  }
  if (typeof trial.answer !== "string" && trial.answer.topologyKey !== state.topologyKey) {
    trial.answer = "The topology has changed. Click the link again.";
  }
  const tried = typeof trial.answer === "string" ? undefined : trial.answer.stages[trial.stage];
  const demand = found?.demands.find(({ id }) => id === chosenDemand) ?? found?.demands[0];
  byId("empty").hidden = topology.nodes.length > 0;
  showFigures(state);
  showFront(state);
  showInstalled(state.installed);
  showHottest(topology, tried ?? state.loads);
  showDemands(topology, found, demand);
  showTrial(trial.link, trial.answer, trial.stage);
  // The paths of a what-if are not the live ones.
  map.show(tried ?? state.loads, tried ? undefined : demand);
}

/** @param {string} link */
async function fail(link) {
  /** @type {typeof trial} */
  const asked = { link, answer: "Working it out…", stage: 1 };
  trial = asked;
  render();
  byId("trial").scrollIntoView({ block: "nearest" });
  asked.answer = await tryFailure(link).catch((/** @type {Error} */ error) => error.message);
  render();
}

function endTrial() {
  trial = { answer: "", stage: 1 };
  render();
}

async function lookUp() {
  const text = search.value;
  const matches = text.trim() === "" ? undefined : await findDemands(text).catch(() => undefined);
  if (text === search.value) {
    found = matches;
    render();
  }
}

/** @param {State} next */
function take(next) {
  const moved = next.version !== state?.version || !found;
  if (next.topology) {
    topology = next.topology;
    map.setTopology(topology);
  }
  state = next;
  lastAnswer = new Date().toLocaleTimeString();
  byId("connection").textContent =
    `${next.role} · revision ${next.revision} · ${next.settled ? "settled" : "improving"}`;
  render();
  return moved && search.value ? lookUp() : undefined;
}

async function poll() {
  const next = await getState(state?.topologyKey ?? "").catch(() => undefined);
  document.body.classList.toggle("disconnected", !next);
  try {
    if (next) {
      await take(next);
    } else {
      byId("connection").textContent = lastAnswer
        ? `Disconnected · this is as of ${lastAnswer}`
        : "Disconnected";
    }
  } finally {
    setTimeout(poll, POLL_MS);
  }
}

/** @type {(id: string, act: (value: string) => void) => void} */
function onButtonIn(id, act) {
  byId(id).onclick = (event) => {
    const button = /** @type {Element} */ (event.target).closest("button");
    if (button) {
      act(button.value);
      render();
    }
  };
}

let typing = 0;
search.oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(lookUp, TYPING_PAUSE_MS);
  endTrial();
};
onButtonIn("hottest", fail);
onButtonIn("trial-body", (stage) => (trial.stage = Number(stage)));
onButtonIn("demands", (id) => {
  chosenDemand = id;
  endTrial();
});
onButtonIn("missing", (id) => {
  search.value = chosenDemand = id;
  endTrial();
  lookUp();
});
byId("trial-close").onclick = endTrial;
document.addEventListener("keydown", ({ key }) => key === "Escape" && endTrial());
showLegend();
poll();
