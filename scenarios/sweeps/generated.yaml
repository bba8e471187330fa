# Sweep: dsg-ledp against the baseline, on generated graphs and the small built-in ones.
privacy: {delta: 1e-6}
grid:
  graph:
    - builtin: karate
    - builtin: les-miserables
    - generate: {kind: planted, nodes: 1000, community: 50, p_in: 0.6, p_out: 0.015}
    - generate: {kind: planted, nodes: 50000, community: 80, p_in: 0.7, p_out: 0.0002}
    - generate: {kind: gnm, nodes: 5000, edges: 50000}
    - generate: {kind: power-law, nodes: 20000, edges: 200000}
  protocol: [dsg-ledp, degree-baseline]
  privacy.epsilon: [0.5, 1, 2]
repeats: 10
seed: 1
