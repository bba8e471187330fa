# Lesson 6: a curator that cheats, and nodes that refuse.
graph:
  builtin: karate
protocol:
  name: broken-extra-rounds
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
