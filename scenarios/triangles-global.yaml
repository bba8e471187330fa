# The baseline count: noise for the most triangles that any edge could close.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: triangles-global
privacy: {epsilon: 1}
seed: 7
