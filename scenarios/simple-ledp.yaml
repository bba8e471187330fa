# Close in on a planted community by dropping low degrees, with δ = 0.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: simple-ledp
privacy: {epsilon: 4}
seed: 7
