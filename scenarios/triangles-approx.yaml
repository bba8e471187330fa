# Sample both the triangle count and its sensitivity, at an ε that lets both run.
graph:
  builtin: karate
protocol:
  name: triangles-approx
privacy: {epsilon: 16, delta: 1e-6}
seed: 7
