// The private layer beneath the nodes: one node's edges, or all of them.

const MOST_EDGES = 12_000;

function trueEdges() {
  const joined = (tail) =>
    nodes.filter((head) => (run.directed || tail < head) && hasEdge(tail, head));
  const all = nodes.flatMap((tail) => joined(tail).map((head) => [tail, head]));
  const stride = Math.ceil(all.length / MOST_EDGES);
  const drawn = all.filter((_, place) => place % stride === 0);
  const { optimum } = run.private;
  const isDense = ([tail, head]) =>
    markOf(optimum, tail) & 1 && markOf(optimum, head) & (run.directed ? 2 : 1);
  const weight = Math.min(2.6, 24 / Math.sqrt(drawn.length + 1));
  const layer = (style, edges) =>
    svg(`path.${style}`, { d: edges.map(segment).join(""), "stroke-width": weight });
  const faint = drawn.filter((ends) => !isDense(ends));
  return { layers: [layer("faint", faint), layer("dense", drawn.filter(isDense))], stride };
}

function ownEdges(node) {
  const spokes = (others) => others.map((other) => segment([node, other])).join("");
  return [
    path("own", spokes(nodes.filter((other) => hasEdge(node, other)))),
    run.directed && path("own.incoming", spokes(nodes.filter((other) => hasEdge(other, node)))),
  ];
}

let everyEdge; // worked out when it is first needed
let edgesDrawnFor;

whenChanged(() => {
  const wanted = state.view === "node" ? state.node : state.view;
  if (wanted === edgesDrawnFor) return;
  edgesDrawnFor = wanted;
  fill(
    $("edges"),
    state.view === "node" && ownEdges(state.node),
    state.view === "everything" && (everyEdge ??= trueEdges()).layers,
  );
});
