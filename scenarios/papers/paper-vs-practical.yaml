# Sweep: the published constants against ours, for the local and the central protocols.
privacy: {delta: 1e-6}
grid:
  graph.dataset: [ca-GrQc, ca-AstroPh, musae-DE, musae-ENGB, musae-squirrel, ego-Facebook]
  protocol:
    - {name: dsg-ledp}
    # The published (εn)² rounds of each repeat are out of reach on graphs of this size.
    - {name: dsg-ledp, preset: paper, rounds: 20, repeats: 1}
    - {name: simple-ledp}
    - {name: simple-ledp, preset: paper}
    - {name: seq-dense-dp}
    - {name: seq-dense-dp, preset: paper}
    - {name: fhs-linear}
    - {name: fhs-linear, preset: paper}
  privacy.epsilon: [0.5, 1, 2, 4]
repeats: 10
seed: 1
