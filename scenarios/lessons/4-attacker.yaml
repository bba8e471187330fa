# Lesson 4: be the attacker.
graph:
  builtin: karate
protocol:
  name: dsg-ledp
  rounds: 5
  split_rounds: 0
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
