# Sweep: the error of private triangle counts, as in Nguyen et al.'s Figure 3.
privacy: {delta: 1e-6}
grid:
  graph.dataset: [ca-GrQc, ca-AstroPh, Oregon-2, email-Enron, loc-Brightkite]
  protocol.name:
    - triangles-smooth
    - triangles-diamond
    - triangles-approx
    - triangles-ladder
    - triangles-global
    - subgraph-count
  privacy.epsilon: [0.125, 0.25, 0.5, 1, 2]
repeats: 15
seed: 1
