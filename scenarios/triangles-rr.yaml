# Count triangles with no trusted party, from one round of flipped bits.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: triangles-rr
privacy: {epsilon: 2}
seed: 7
