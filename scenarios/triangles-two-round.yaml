# Count triangles with no trusted party: each node reads the noisy graph.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: triangles-two-round
privacy: {epsilon: 4}
seed: 7
