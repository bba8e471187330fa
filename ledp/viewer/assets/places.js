// Where each node sits in the picture, which is 1,000 wide, and how large it is.

const isRoomy = nodes.length <= 80; // enough for labels
const labelsFitInside = isRoomy && labels.every((label) => label.length <= 3);
const RADIUS = Math.min(44, (isRoomy && !labelsFitInside ? 230 : 330) / Math.sqrt(nodes.length));

function placeOf(node) {
  const { places } = state.view === "everything" ? run.private : run;
  return places[node].map((coordinate) => coordinate * (485 - RADIUS));
}

const segment = (ends) => polyline(ends.map(placeOf));

/** The nodes that the reader has picked: the attacked pair, or the followed node. */
function pickedNodes() {
  if (state.view === "everything" && pairs.length) return pairs[state.pair];
  return state.node === null ? [] : [state.node];
}
