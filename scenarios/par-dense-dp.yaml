# A trusted curator removes nodes side by side to find a planted community.
graph:
  generate: {kind: planted, nodes: 600, community: 120, p_in: 0.8, p_out: 0.02}
protocol:
  name: par-dense-dp
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
