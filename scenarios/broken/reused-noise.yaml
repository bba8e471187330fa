# NOT PRIVATE: nodes add the same noise each round. Only the true graph shows it.
graph:
  builtin: karate
protocol:
  name: dsg-ledp
privacy: {epsilon: 4, delta: 1e-6}
faults: {sampler: reused}
seed: 7
