# Count triangles on a graph small enough that diamond sampling really runs.
graph:
  builtin: karate
protocol:
  name: triangles-diamond
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
