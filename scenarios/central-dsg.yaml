# A trusted party finds 50 close-knit nodes hidden among 300.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: central-dsg
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
