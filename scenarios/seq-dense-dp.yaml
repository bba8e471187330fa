# A trusted curator removes nodes one at a time to find a planted community.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: seq-dense-dp
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
