# A trusted party peels by privately updated degrees, with δ = 0.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: fhs-quasilinear
privacy: {epsilon: 2}
seed: 7
