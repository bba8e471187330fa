# Lesson 3: peeling, then DSG-LEDP.
graph:
  generate: {kind: planted, nodes: 1000, community: 50, p_in: 0.6, p_out: 0.015}
protocol:
  name: simple-ledp
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
