# Sweep: Farhadi, Hajiaghayi and Shi's Figure 1, on the four of its graphs that SNAP has.
# They compare with the greedy set: see relative_density. Only seq-dense-dp spends δ.
privacy: {delta: 1e-9}
grid:
  graph.dataset: [ca-AstroPh, ca-GrQc, musae-DE, musae-ENGB]
  protocol.name: [fhs-linear, fhs-quasilinear, seq-dense-dp]
  protocol.preset: [paper, practical]
  privacy.epsilon: [0.25, 0.5, 1, 2, 4, 8]
repeats: 10
seed: 1
