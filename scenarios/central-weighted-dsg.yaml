# A trusted party finds the most edges for the weight.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
  weights: {cycle: 4}
protocol:
  name: central-weighted-dsg
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
