# NOT PRIVATE: geometric noise with double mass at zero. Only the true graph shows it.
# So slight a fault takes thousands of reports to prove.
graph:
  generate: {kind: gnm, nodes: 1000, edges: 3000}
protocol:
  name: degree-baseline
privacy: {epsilon: 1}
faults: {sampler: double-zero}
seed: 7
