// The run, and what the reader has chosen. A "node" is a place in the run's list of shown nodes.

const run = JSON.parse($("run").textContent);
const { frames, labels } = run;
const nodes = labels.map((_, node) => node);
const pairs = run.private?.pairs ?? [];
const lastRound = frames.at(-1).round;
const isCentral = run.protocol.model === "central";
const isSummary = nodes.length < run.n;

const FATES = { "-": "unasked", r: "reported", l: "late", m: "missing", x: "refused" };
const FATE_WORDS = {
  unasked: "not asked",
  reported: isCentral ? "sent" : "on time",
  late: "late",
  missing: isCentral ? "not heard" : "dropped",
  refused: "refused",
};

const state = {
  at: frames.length - 1, // which frame
  stop: 0, // within the frame's peeling
  view: "curator",
  node: null, // the one that is followed
  pair: 0,
};

const frame = () => frames[state.at];
const audit = () => (state.view === "everything" ? run.private.audit : run.audit);
const fateOf = (node, within = frame()) => FATES[within.fates?.[node]];
const reportOf = (node) => frame().columns.map((column) => column[node]);
const markOf = (set, node) => Number(set?.marks[node] ?? 0);
const frameAt = (round) =>
  Math.max(
    0,
    frames.findLastIndex((each) => each.round <= round),
  );

function isPeeledOff(node) {
  const { peeling } = frame();
  const step = peeling?.removedAt[node];
  return step > 0 && step <= peeling.stops[state.stop];
}

const adjacency = run.private && atob(run.private.adjacency);

function hasEdge(tail, head) {
  const bit = tail * nodes.length + head;
  return Boolean(adjacency.charCodeAt(bit >> 3) & (128 >> (bit & 7)));
}

const areJoined = (one, other) => hasEdge(one, other) || hasEdge(other, one);

/** The address of the present state, at some round. */
function link(round = frame().round) {
  const parts = new URLSearchParams({ round });
  if (state.view !== "curator") parts.set("view", state.view);
  if (state.node !== null) parts.set("node", labels[state.node]);
  if (state.view === "everything" && state.pair) parts.set("pair", state.pair);
  return `#${parts}`;
}

function stateOfLink(hash) {
  const parts = new URLSearchParams(hash.slice(1));
  const round = parseInt(parts.get("round"));
  const [view, node] = [parts.get("view"), labels.indexOf(parts.get("node"))];
  const pair = parseInt(parts.get("pair"));
  return {
    at: Number.isNaN(round) ? frames.length - 1 : frameAt(round),
    view: run.private && ["node", "everything"].includes(view) ? view : "curator",
    node: node < 0 ? null : node,
    pair: pairs[pair] ? pair : 0,
  };
}

const drawings = [];
const whenChanged = (draw) => drawings.push(draw);

function change(changes = {}) {
  if ((changes.at ?? state.at) !== state.at) state.stop = 0;
  Object.assign(state, changes);
  if (state.view === "node") state.node ??= 0;
  for (const draw of drawings) draw();
}

/** Follow a node, and attack one of its pairs; a second click lets it go. */
function follow(node) {
  const own = pairs.findIndex(([first]) => first === node);
  const pair = own < 0 ? pairs.findIndex((ends) => ends.includes(node)) : own;
  const again = node === state.node && state.view !== "node";
  change({ node: again ? null : node, pair: pair < 0 ? state.pair : pair });
}
