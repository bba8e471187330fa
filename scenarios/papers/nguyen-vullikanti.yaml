# Sweep: Nguyen and Vullikanti's Figures 1, 2, 3 and 5, with both presets.
# Their measures are the plots relative_density, greedy_jaccard, greedy_recall and iterations.
privacy: {delta: 1e-6}
grid:
  graph.dataset: [ca-GrQc, ca-AstroPh, musae-DE, musae-ENGB, musae-squirrel, ego-Facebook]
  protocol.name: [seq-dense-dp, par-dense-dp, phase-dense-dp]
  protocol.preset: [paper, practical]
  privacy.epsilon: [0.5, 1, 2, 4, 8, 16]
repeats: 10
seed: 1
