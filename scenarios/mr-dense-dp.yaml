# The phases of phase-dense-dp as map and reduce steps on Dask.
graph:
  generate: {kind: planted, nodes: 600, community: 120, p_in: 0.8, p_out: 0.02}
protocol:
  name: mr-dense-dp
  partitions: 4
privacy: {epsilon: 4, delta: 1e-6}
seed: 7
