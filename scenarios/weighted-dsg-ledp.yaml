# Find the most edges for the weight, where nodes weigh 1, 2, 3 or 4.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
  weights: {cycle: 4}
protocol:
  name: weighted-dsg-ledp
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
