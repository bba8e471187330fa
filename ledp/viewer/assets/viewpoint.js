// The card that differs most between the three points of view.

const figure = (value, meaning, style = "") => html(`p.figure.${style}`, {}, html("b", {}, value), meaning);
const figureRow = (...parts) => html("div.figures", {}, parts);
const estimated = run.protocol.task === "count" ? "count" : run.protocol.task === "other" ? "value" : "density";

function nameList(members, total) {
  const listed = members.slice(0, 14).map((node) => shortened(labels[node], 24));
  return listed.join(", ") + (total > listed.length ? " …" : "");
}

// The curator

function announcementInWords({ topic, sizes, value }) {
  const parts = [sizes.length > 0 && setSize(sizes), value !== null && number(value)].filter(Boolean);
  return html("p", {}, "Announces ", html("b", {}, topic), parts.length > 0 && `: ${parts.join("; ")}`);
}

function curatorView({ candidate, result, announcements = [], moreAnnouncements, refusal }) {
  const nouns = candidate?.sizes.length === 2 ? ["source", "target"] : ["node"];
  const members = nodes.filter((node) => markOf(candidate, node));
  const estimate = result?.estimate ?? null;
  const waiting = refusal ? "The run ends here, with no result." : "Nothing is singled out yet.";
  return {
    title: result ? "The result" : candidate ? "The candidate" : "No result yet",
    body: [
      figureRow(
        candidate?.sizes.map((size, side) => figure(number(size), plural(size, nouns[side]))),
        estimate !== null && figure(number(estimate), `estimated ${estimated}`, "posted"),
      ),
      candidate && html("p.names", {}, nameList(members, isSummary ? largest(candidate.sizes) : members.length)),
      candidate && !result && html("p.aside", {}, `This is ${candidate.origin}.`),
      !result && (refusal || !candidate) && html("p.aside", {}, waiting),
      estimate !== null && html("p.aside", {}, "The estimate is noisy: the board never holds the true value."),
      announcements.map(announcementInWords),
      moreAnnouncements > 0 && html("p.aside", {}, `${counted(moreAnnouncements, "more announcement")} left out.`),
    ],
  };
}

// A node

function nodeSum(node, now) {
  const { truths, flips } = now.private;
  const joined = (values) => values.map((value) => number(value, 3)).join(", ");
  const truth = truths.map((column) => column[node]);
  const trueFigure = figure(joined(truth), flips ? "true ones" : "true value", "secret");
  if (fateOf(node) !== "reported") return figureRow(trueFigure, figure(FATE_WORDS[fateOf(node)], "so no value is on the board"));
  const noise = flips ? [flips[node]] : reportOf(node).map((value, place) => difference(value, truth[place]));
  return html(
    "div.figures.sum",
    {},
    trueFigure,
    html("span.operator", {}, flips ? "⊕" : "+"),
    figure(joined(noise), flips ? "flips" : "its noise", "noise"),
    html("span.operator", {}, flips ? "→" : "="),
    figure(joined(reportOf(node)), flips ? "posted ones" : "it posted", "posted"),
  );
}

function nodePart(node, now) {
  if (now.private.truths) return nodeSum(node, now);
  if (now.arrivals) return html("p", {}, "Its true value needs the query's code: give --plugin FILE.py.");
  if (!isCentral) return html("p", {}, now.refusal ? "It refuses, and so draws no noise." : "It has not been asked yet.");
  const heard = fateOf(node, frames[0]) === "reported";
  const step = now.peeling?.removedAt[node];
  return [
    html("p", {}, heard ? "It sent its edges as they are, and trusts the other party to add the noise." : "Its list did not reach the trusted party."),
    step > 0 && html("p", {}, `The release removes it at step ${number(step)}.`),
  ];
}

/** Its true value and its report, round by round. Of a row of numbers, the first. */
function nodeChart(node) {
  const area = plotArea($("viewpoint-chart"), { left: 2.9 });
  const answered = frames.filter((each) => each.private.truths?.length);
  const truths = answered.map((each) => [each.round, Number(each.private.truths[0][node])]);
  const heard = answered.filter((each) => fateOf(node, each) === "reported");
  const reports = heard.map((each) => [each.round, Number(each.columns[0][node])]);
  const values = [0, ...[...truths, ...reports].map(([, value]) => value)];
  const [least, most] = [smallest(values), largest(values)];
  const y = scale(least, most, area.bottom - 0.3 * area.unit, area.top);
  const placed = (series, keep) => series.filter(([round]) => keep(round)).map(([round, value]) => [area.x(round), y(value)]);
  const [sofar, present] = [(round) => round <= frame().round, (round) => round === frame().round];
  return [
    roundAxis(area),
    [least, most].map((value) => caption("end", area.left - 0.5 * area.unit, y(value), compact(value))),
    line("rule", area.left, y(0), area.right, y(0)),
    path("curve.dots", placed(reports, sofar).map((each) => `M${point(each)}h0`).join("")),
    path("curve.secret", polyline(placed(truths, sofar))),
    placed(truths, present).map((each) => spot("secret", each)),
    placed(reports, present).map((each) => spot("", each)),
  ];
}

function nodeView(now) {
  const { node } = state;
  const degree = run.private.degrees[node];
  const neighbours = nodes.filter((other) => hasEdge(node, other) || hasEdge(other, node));
  const edges = [html("b", {}, counted(degree, run.directed ? "arc" : "edge")), neighbours.length > 0 && `, with ${nameList(neighbours, isSummary ? degree : neighbours.length)}`];
  const charted = frames.some((each) => each.private.truths?.length);
  return {
    title: "Only it knows",
    body: [html("p.names", {}, edges), nodePart(node, now)],
    chart: charted && (() => nodeChart(node)),
    note: charted && "The line is its true value; the dots, its reports.",
  };
}

// Everything

function truthFigures({ private: { density }, result }) {
  const { optimum, count, edges } = run.private;
  const found = density ?? null;
  const estimate = result?.estimate ?? null;
  const exact = optimum?.atMost === optimum?.density;
  return figureRow(
    optimum && figure(number(optimum.density), exact ? "optimum" : "best known", "secret"),
    found !== null && figure(number(found), result ? "the result's" : "the candidate's", "posted"),
    found !== null && optimum.density > 0 && figure(percent(found / optimum.density), "score"),
    count !== null && figure(number(count), "true count", "secret"),
    !optimum && estimate !== null && figure(number(estimate), "estimate", "posted"),
    !optimum && count === null && figure(number(edges), plural(edges, run.directed ? "arc" : "edge"), "secret"),
  );
}

const surestAllowed = (each) => 1 / (1 + Math.exp(-spentBy(each)));

function attackChart() {
  const area = plotArea($("viewpoint-chart"), { left: 2.9 });
  const y = scale(0, 1, area.bottom, area.top);
  const along = (belief) => frames.map((each) => [area.x(each.round), y(belief(each))]);
  const band = [...along(surestAllowed), ...along((each) => 1 - surestAllowed(each)).reverse()];
  const known = frames.filter((each) => each.private.beliefs[state.pair] !== null);
  return [
    roundAxis(area),
    path("area.secret", `${polyline(band)}z`),
    line("guide", area.left, y(0.5), area.right, y(0.5)),
    [0.5, 1].map((belief) => caption("end", area.left - 0.5 * area.unit, y(belief), percent(belief))),
    curveSoFar("secret", known.map((each) => [area.x(each.round), y(each.private.beliefs[state.pair])])),
  ];
}

function attackNote(now) {
  const allowed = percent(surestAllowed(now));
  if (isCentral) return `A release has no reports to weigh. From even odds, this ε lets an attacker grow about ${allowed} sure of an edge.`;
  if (!pairs.length) return null;
  const belief = now.private.beliefs[state.pair];
  if (belief === null) return "The attack needs the query's code: give --plugin FILE.py.";
  const truth = hasEdge(...pairs[state.pair]) ? "it is there" : "it is not";
  return ["Knowing all other edges, it puts this one at ", html("b", {}, percent(belief)), ` (${truth}). The band is what ε allows.`];
}

function everythingView(now) {
  return {
    title: run.private.optimum ? "True densities" : "The truth",
    body: truthFigures(now),
    chart: pairs.length > 0 && attackChart,
    note: attackNote(now),
  };
}

function offerChoices() {
  const byIndex = (a, b) => run.indices[a] - run.indices[b];
  const name = (node) => shortened(labels[node], 24);
  fill($("node-choice"), [...nodes].sort(byIndex).map((node) => html("option", { value: node }, `node ${name(node)}`)));
  const options = pairs.map((ends, value) => ({ value, ends: run.directed ? ends : [...ends].sort(byIndex) }));
  options.sort((a, b) => byIndex(a.ends[0], b.ends[0]) || byIndex(a.ends[1], b.ends[1]));
  const group = (label, joined) =>
    html("optgroup", { label }, options
      .filter(({ ends }) => hasEdge(...ends) === joined)
      .map(({ value, ends }) => html("option", { value }, ends.map(name).join(run.directed ? " → " : " – "))));
  fill($("pair-choice"), group("Edges", true), group("Not edges", false));
  $("node-choice").addEventListener("change", ({ target }) => follow(Number(target.value)));
  $("pair-choice").addEventListener("change", ({ target }) => change({ pair: Number(target.value) }));
}

if (run.private) offerChoices();

whenChanged(() => {
  const views = { curator: curatorView, node: nodeView, everything: everythingView };
  const { title, body, chart, note } = views[state.view](frame());
  $("viewpoint").classList.toggle("secret", state.view !== "curator");
  Object.assign($("node-choice"), { hidden: state.view !== "node", value: state.node });
  $("attack").hidden = state.view !== "everything" || !pairs.length;
  $("pair-choice").value = state.pair;
  $("viewpoint-canvas").hidden = !chart;
  fill($("viewpoint-title"), title);
  fill($("viewpoint-body"), body);
  fill($("viewpoint-note"), note);
  fill($("viewpoint-chart"), chart && chart());
});
