// What was posted in this round, in plain words and as a formula.

const question = (words) => html(`p.question.${words.length > 66 ? "crowded" : ""}`, {}, words);

function opening() {
  const [premise, explanation] = isCentral
    ? [
        "Each node hands its edges to a trusted party.",
        "The channel is private. The board shows who was heard, but not what they sent or how much.",
      ]
    : [
        "Each node knows only its own edges. The curator knows none.",
        "The curator posts questions on a public board, and the nodes post noisy answers. They refuse any question that the budget cannot pay for.",
      ];
  return [html("h2", {}, "Before the first round"), question(premise), html("p", {}, explanation)];
}

function postedQuery({ query, sensitivity, refusal }) {
  const who =
    query.asked === run.n ? "every node" : `${number(query.asked)} of ${counted(run.n, "node")}`;
  const hiding = query.bits ? " ⊕ flips" : " + noise";
  const formula = [
    "v reports ",
    query.formula || `${query.kind}(v)`,
    query.noise !== "none" && html("span.noise", {}, hiding),
  ];
  const reach = sensitivity ? ` One edge moves the answers by at most ${sensitivity}.` : "";
  return [
    html("h2", {}, `The curator asks ${who}`),
    question(query.words),
    html("p.formula", {}, formula),
    html("p.aside", {}, "Noise: ", html("b", {}, query.noise), `.${reach}`),
    refusal && html("p.refusal", {}, html("b", {}, "The nodes refuse: "), `${refusal}.`),
  ];
}

function postedMechanism({ mechanism, refusal, released }) {
  return [
    html("h2", {}, "The curator asks the trusted party"),
    question(mechanism.words),
    mechanism.formula !== "" && html("p.formula", {}, mechanism.formula),
    mechanism.noise !== "" && html("p.aside", {}, "Noise: ", html("b", {}, mechanism.noise), "."),
    Boolean(released) && html("p", {}, html("b", {}, "Released: "), released),
    refusal && html("p.refusal", {}, html("b", {}, "It refuses: "), `${refusal}.`),
  ];
}

whenChanged(() => {
  const now = frame();
  const bare = () => (now.refusal ? html("p.refusal", {}, `Refused: ${now.refusal}.`) : opening());
  fill($("query"), now.query ? postedQuery(now) : now.mechanism ? postedMechanism(now) : bare());
  $("query").classList.toggle("refused", "refusal" in now);
});
