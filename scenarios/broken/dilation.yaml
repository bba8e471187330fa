# NOT PRIVATE: a published dilation constant, 32 times too large. The audit finds the true δ.
graph:
  builtin: karate
protocol:
  name: broken-dilation
privacy: {epsilon: 1, delta: 1e-6}
faults: {filter: false}
seed: 7
