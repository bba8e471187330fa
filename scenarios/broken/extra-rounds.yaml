# NOT PRIVATE: noise for 3 rounds, and 12 asked. The audit names the fourth.
graph:
  builtin: karate
protocol:
  name: broken-extra-rounds
privacy: {epsilon: 4, delta: 1e-6}
faults: {filter: false}
seed: 7
