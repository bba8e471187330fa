# Lesson 1: one noisy degree, and why an edge has two ends.
graph:
  builtin: karate
protocol:
  name: degree-baseline
privacy: {epsilon: 1}
seed: 7
