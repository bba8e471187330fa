# Sweep: what a trusted party buys for densest subgraph, beside the baseline.
privacy: {delta: 1e-6}
grid:
  graph.dataset: [ca-GrQc, ca-AstroPh, musae-DE, musae-ENGB, musae-squirrel, ego-Facebook]
  protocol.name:
    - dsg-ledp
    - pure-dsg-ledp
    - simple-ledp
    - degree-baseline
    - central-dsg
    - seq-dense-dp
    - fhs-linear
  privacy.epsilon: [0.25, 0.5, 1, 2, 4]
repeats: 10
seed: 1
