// The curator's point of view: what the board concludes.

const figure = (value, meaning, style = "") =>
  html(`p.figure.${style}`, {}, html("b", {}, value), meaning);
const figureRow = (...parts) => html("div.figures", {}, parts);
const estimated =
  run.protocol.task === "count" ? "count" : run.protocol.task === "other" ? "value" : "density";

function nameList(members, total) {
  const listed = members.slice(0, 14).map((node) => shortened(labels[node], 24));
  return listed.join(", ") + (total > listed.length ? " …" : "");
}

function announcementInWords({ topic, sizes, value }) {
  const parts = [sizes.length > 0 && setSize(sizes), value !== null && number(value)].filter(
    Boolean,
  );
  return html(
    "p",
    {},
    "Announces ",
    html("b", {}, topic),
    parts.length > 0 && `: ${parts.join("; ")}`,
  );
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
      candidate &&
        html(
          "p.names",
          {},
          nameList(members, isSummary ? largest(candidate.sizes) : members.length),
        ),
      candidate && !result && html("p.aside", {}, `This is ${candidate.origin}.`),
      !result && (refusal || !candidate) && html("p.aside", {}, waiting),
      estimate !== null &&
        html("p.aside", {}, "The estimate comes from the board, not from the true graph."),
      announcements.map(announcementInWords),
      moreAnnouncements > 0 &&
        html("p.aside", {}, `${counted(moreAnnouncements, "more announcement")} left out.`),
    ],
  };
}
