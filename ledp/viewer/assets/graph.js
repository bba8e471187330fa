// The nodes: size and colour show the curator's belief, and an outline its candidate set.

const RADIUS = Math.min(44, 345 / Math.sqrt(nodes.length)); // the picture is 1,000 wide
const MOST_EDGES = 12_000;
const MOST_LABELLED = 80;
const labelsFitInside = labels.every((label) => label.length <= 3);

/** From 0 to 1. Where only the top nodes are shown, the scale spans twice their number. */
function beliefIn(node) {
  const { ranks } = frame();
  if (!ranks) return 0.12;
  return Math.max(0, 1 - ranks[node] / Math.min(run.n, 2 * nodes.length)) ** 2.5;
}

const shade = (belief) => `hsl(215 ${62 + 14 * belief}% ${92 - 66 * belief}%)`;
const LEAST_SWELL = nodes.length > MOST_LABELLED ? 0.48 : 0.62;
const swell = (belief) => LEAST_SWELL + (0.95 - LEAST_SWELL) * belief;
const circle = (r) => `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const square = (r) => `M${-r} ${-r}H${r}V${r}H${-r}z`;
const outline = (mark, r) => (mark & 1 ? circle(r) : "") + (mark & 2 ? square(r) : "");

/** A diamond. In a directed graph, its top half for a source and its bottom for a target. */
function diamond(mark, r) {
  const [up, down] = [mark & 1, run.directed ? mark & 2 : mark];
  return mark ? `M${-r} 0L0 ${up ? -r : 0}L${r} 0L0 ${down ? r : 0}z` : "";
}

function placeOf(node) {
  const { places } = state.view === "everything" ? run.private : run;
  return places[node].map((coordinate) => coordinate * (485 - RADIUS));
}

function nodeLabel(node) {
  if (nodes.length > MOST_LABELLED) return null;
  if (labelsFitInside) return svg("text.inside", {}, labels[node]);
  return svg("text", { y: RADIUS + 24 }, shortened(labels[node], nodes.length > 40 ? 8 : 12));
}

const figures = nodes.map((node) => {
  const dot = svg("circle.dot", { r: RADIUS });
  const [mark, optimum] = [svg("path.mark"), svg("path.optimum")];
  if (nodes.length <= MOST_LABELLED && labelsFitInside) {
    optimum.setAttribute("transform", `translate(0 ${-RADIUS})`);
  }
  const parts = [svg("title", {}, labels[node]), dot, mark, optimum, nodeLabel(node)];
  return { group: svg("g.node", { click: () => follow(node) }, parts), dot, mark, optimum };
});
const highlights = svg("g");
fill($("nodes"), figures.map(({ group }) => group), highlights);
$("nodes").style.setProperty("--ring", Math.max(2.4, RADIUS / 5.5));

function drawNode({ group, dot, mark, optimum }, node) {
  const belief = beliefIn(node);
  const best = state.view === "everything" ? run.private.optimum : null;
  const acquainted = () => node === state.node || hasEdge(state.node, node) || hasEdge(node, state.node);
  group.style.transform = `translate(${placeOf(node).join("px,")}px)`;
  group.classList.toggle("dark", belief > 0.5);
  group.classList.toggle("out", isOut(node));
  group.classList.toggle("dim", state.view === "node" && !acquainted());
  dot.style.fill = shade(belief);
  dot.style.transform = `scale(${swell(belief)})`;
  mark.setAttribute("d", outline(markOf(frame().candidate, node), RADIUS * (swell(belief) + 0.14)));
  optimum.setAttribute("d", diamond(markOf(best, node), Math.min(14, RADIUS * 0.5)));
}

const isOut = (node) => isPeeledOff(node) || (fateOf(node) ?? "reported") !== "reported";

function highlight(node, below) {
  const [x, y] = placeOf(node);
  const textX = Math.max(-380, Math.min(380, x));
  const textY = below ? y + RADIUS + 46 : y - RADIUS - 20;
  return [
    svg("circle.halo", { cx: x, cy: y, r: RADIUS + 8 }),
    !(labelsFitInside && nodes.length <= MOST_LABELLED) &&
      caption("name", textX, textY, shortened(labels[node], 18)),
  ];
}

const segment = (ends) => polyline(ends.map(placeOf));

/** From one halo to the other: solid for an edge, and dashed for a pair without one. */
function attackedPair(ends) {
  const [[x1, y1], [x2, y2]] = ends.map(placeOf);
  const inset = Math.min(0.5, (RADIUS + 8) / Math.hypot(x2 - x1, y2 - y1));
  const d = polyline([inset, 1 - inset].map((part) => [x1 + part * (x2 - x1), y1 + part * (y2 - y1)]));
  return [path("casing", d), path(hasEdge(...ends) ? "attacked" : "attacked.absent", d)];
}

function drawHighlights() {
  const ends = state.view === "everything" && pairs[state.pair];
  const singled = ends || (state.node === null ? [] : [state.node]);
  const lowest = ends && largest(ends.map((node) => placeOf(node)[1]));
  const halos = singled.map((node) => highlight(node, placeOf(node)[1] === lowest));
  fill(highlights, ends && attackedPair(ends), halos);
}

function trueEdges() {
  const all = nodes.flatMap((tail) =>
    nodes.filter((head) => (run.directed || tail < head) && hasEdge(tail, head)).map((head) => [tail, head]),
  );
  const stride = Math.ceil(all.length / MOST_EDGES);
  const drawn = all.filter((_, place) => place % stride === 0);
  const best = run.private.optimum;
  const isDense = ([tail, head]) => markOf(best, tail) & 1 && markOf(best, head) & (run.directed ? 2 : 1);
  const weight = Math.min(2.6, 24 / Math.sqrt(drawn.length + 1));
  const layer = (style, edges) => svg(`path.${style}`, { d: edges.map(segment).join(""), "stroke-width": weight });
  const layers = [layer("faint", drawn.filter((ends) => !isDense(ends))), layer("dense", drawn.filter(isDense))];
  return { layers, stride };
}

let everyEdge; // worked out when it is first needed
let edgesDrawnFor;

function drawEdges() {
  const wanted = state.view === "node" ? state.node : state.view;
  if (wanted === edgesDrawnFor) return;
  edgesDrawnFor = wanted;
  const { node } = state;
  const spokes = (joined) => nodes.filter(joined).map((other) => segment([node, other])).join("");
  if (state.view === "node") {
    const incoming = run.directed && path("own.incoming", spokes((other) => hasEdge(other, node)));
    fill($("edges"), path("own", spokes((other) => hasEdge(node, other))), incoming);
  } else if (state.view === "everything") {
    fill($("edges"), (everyEdge ??= trueEdges()).layers);
  } else {
    fill($("edges"));
  }
}

function legendEntry(text, width, ...shapes) {
  return html("li", {}, svg("svg", { viewBox: `-9 -9 ${width} 18` }, shapes), html("span", {}, text));
}

function legend() {
  const { ranks, candidate } = frame();
  const ramp = [0, 0.33, 0.66, 1].map((belief, place) =>
    svg("circle", { cx: 15 * place, r: 8 * swell(belief), fill: shade(belief), stroke: "#7d90ad" }),
  );
  const marked = (mark, text) => legendEntry(text, 18, path("mark", outline(mark, 7)));
  const stroke = (text, dashes) =>
    legendEntry(text, 18, svg("line", { x1: -9, x2: 9, "stroke-dasharray": dashes }));
  const hollow = svg("circle", { r: 6, fill: "white", stroke: "#7d90ad", "stroke-dasharray": "3 2" });
  const best = state.view === "everything" && run.private.optimum;
  const isPair = candidate?.sizes.length === 2;
  return [
    ranks && legendEntry(run.protocol.task === "count" ? "report" : "belief", 63, ramp),
    candidate && marked(1, isPair ? "source" : frame().result ? "result" : "candidate"),
    isPair && marked(2, "target"),
    nodes.some(isOut) && legendEntry(frame().peeling ? "removed" : "not heard", 18, hollow),
    best && legendEntry(run.directed ? "optimal source" : "optimum", 18, path("optimum", diamond(1, 7))),
    best && run.directed && legendEntry("optimal target", 18, path("optimum", diamond(2, 7))),
    state.view === "everything" && pairs.length > 0 && stroke("attacked"),
    state.view === "node" && stroke(run.directed ? "arc out" : "its edges"),
    state.view === "node" && run.directed && stroke("arc in", "4 3"),
  ];
}

function graphNote() {
  const { basis } = frame();
  const sampled = state.view === "everything" && everyEdge.stride > 1;
  const arrangement = {
    curator: frames.at(-1).basis ? "No edge is known; the final favourites sit at the centre." : "No edge is known.",
    node: "It sees the board and its own edges, and no others.",
    everything: sampled ? `One edge in ${everyEdge.stride} is drawn.` : "Neighbours sit together.",
  };
  const colouring = basis ? `Nodes are shaded by ${basis}.` : "Nothing on the board ranks the nodes.";
  return `${colouring} ${arrangement[state.view]}`;
}

function drawPeeling() {
  const { peeling } = frame();
  $("peeling").hidden = !peeling;
  if (!peeling) return;
  Object.assign($("step"), { max: peeling.stops.length - 1, value: state.stop });
  const [step, steps, gone] = [peeling.stops[state.stop], peeling.stops.at(-1), peeling.removed[state.stop]];
  fill($("step-text"), html("b", {}, `Step ${number(step)}`), ` of ${number(steps)}: ${number(gone)} removed`);
}

whenChanged(() => {
  const title = {
    curator: isCentral ? "What the board shows" : "What the curator believes",
    node: `What node ${shortened(labels[state.node] ?? "", 20)} sees`,
    everything: "The true graph",
  };
  const extent = isSummary ? `top ${number(nodes.length)} of ${counted(run.n, "node")}` : counted(run.n, "node");
  fill($("graph-title"), html("span", {}, title[state.view]), html("span.aside", {}, extent));
  figures.forEach(drawNode);
  drawEdges();
  drawHighlights();
  fill($("graph-note"), graphNote());
  fill($("legend"), legend());
  drawPeeling();
});
