# NOT PRIVATE: nodes add half the declared noise. Only the true graph shows it.
graph:
  builtin: karate
protocol:
  name: dsg-ledp
privacy: {epsilon: 4, delta: 1e-6}
faults: {sampler: halved}
seed: 7
