# A trusted curator finds a planted community in a few phases of removals.
graph:
  generate: {kind: planted, nodes: 600, community: 120, p_in: 0.8, p_out: 0.02}
protocol:
  name: phase-dense-dp
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
