# Lesson 2: rounds add up.
graph:
  builtin: karate
protocol:
  name: dsg-ledp
  rounds: 4
  split_rounds: 0
privacy: {epsilon: 1, delta: 1e-6}
seed: 7
