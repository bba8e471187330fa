# Count triangles with pure ε, by a ladder of sensitivities.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: triangles-ladder
privacy: {epsilon: 1}
seed: 7
