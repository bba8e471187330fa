# NOT PRIVATE: a degree query paid for at one end only. The audit charges both.
graph:
  builtin: karate
protocol:
  name: broken-one-end
privacy: {epsilon: 1}
faults: {filter: false}
seed: 7
