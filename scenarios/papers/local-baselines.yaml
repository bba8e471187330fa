# Sweep: the local protocols against both baselines, noisy degrees and randomized response.
# rr-densest is quadratic, so the two largest graphs are left out.
privacy: {delta: 1e-6}
grid:
  graph.dataset: [ca-GrQc, musae-ENGB, musae-squirrel, ego-Facebook]
  protocol.name: [dsg-ledp, pure-dsg-ledp, simple-ledp, degree-baseline, rr-densest]
  privacy.epsilon: [0.25, 0.5, 1, 2, 4]
repeats: 8
seed: 1
