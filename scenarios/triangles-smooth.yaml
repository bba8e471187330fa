# Count triangles, with noise scaled to the smooth sensitivity.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: triangles-smooth
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
