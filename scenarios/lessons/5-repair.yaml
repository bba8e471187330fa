# Lesson 5, NOT PRIVATE: a protocol that fails its audit.
graph:
  builtin: karate
protocol:
  name: broken-one-end
privacy: {epsilon: 1}
faults: {filter: false}
seed: 7
