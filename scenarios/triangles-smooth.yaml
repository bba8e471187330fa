# Count the karate club's triangles, with noise scaled to the smooth sensitivity.
graph:
  builtin: karate
protocol:
  name: triangles-smooth
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
