# The baseline: sort by noisy degree and peel once.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: degree-baseline
privacy: {epsilon: 1}
seed: 7
