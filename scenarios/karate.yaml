# Zachary's karate club: 34 nodes, few enough to read every report.
graph:
  builtin: karate
protocol:
  name: dsg-ledp
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
