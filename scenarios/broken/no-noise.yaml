# NOT PRIVATE: exact degrees. The audit finds an infinite cost.
graph:
  builtin: karate
protocol:
  name: broken-no-noise
privacy: {epsilon: 1}
faults: {filter: false}
seed: 7
