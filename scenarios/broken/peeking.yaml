# NOT PRIVATE: the curator uses the true maximum degree. Its replay cannot.
graph:
  builtin: karate
protocol:
  name: broken-peeking
privacy: {epsilon: 1}
faults: {leak: true}
seed: 7
