# A trusted party finds 15 sources that all point at 120 targets.
graph:
  generate: {kind: blocks, nodes: 400, edges: 1200, blocks: [[15, 120], [25, 25]]}
  directed: true
protocol:
  name: central-directed-dsg
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
