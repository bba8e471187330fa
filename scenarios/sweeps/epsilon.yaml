# A small sweep: how three protocols gain from a larger ε. Run it with `ledp sweep`.
privacy: {delta: 1e-6}
grid:
  graph:
    - builtin: les-miserables
    - generate: {kind: planted, nodes: 300, community: 30, p_in: 0.6, p_out: 0.03}
  protocol: [dsg-ledp, degree-baseline, seq-dense-dp]
  privacy.epsilon: [0.5, 1, 2, 4]
repeats: 10
seed: 7
