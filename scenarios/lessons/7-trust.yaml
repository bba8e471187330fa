# Lesson 7: local against central.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: triangles-two-round
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
