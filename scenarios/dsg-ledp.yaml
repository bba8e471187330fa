# Find the dense core of a power-law graph by balancing noisy loads.
graph:
  generate: {kind: power-law, nodes: 2000, edges: 30000}
protocol:
  name: dsg-ledp
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
