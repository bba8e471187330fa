# The same peeling as fhs-quasilinear, in linear time.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: fhs-linear
privacy: {epsilon: 2}
seed: 7
