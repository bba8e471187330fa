# The quadratic baseline: flip every pair's bit, then search the noisy graph.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: rr-densest
privacy: {epsilon: 1}
seed: 7
