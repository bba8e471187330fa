# Count paths of three edges, by a chain of noisy bounds on the sensitivity.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: subgraph-count
  pattern: 3-path
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
