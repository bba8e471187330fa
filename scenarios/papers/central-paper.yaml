# Sweep: the central presets of Dinitz et al., cut to 20 rounds a try and about ten tries.
graph: {weights: {cycle: 4}}
protocol: {preset: paper, rounds: 20, gamma: 0.1}
privacy: {delta: 1e-6}
grid:
  graph.dataset: [ca-GrQc, ca-AstroPh, musae-DE, musae-ENGB, musae-squirrel, ego-Facebook]
  protocol.name: [central-dsg, central-weighted-dsg]
  privacy.epsilon: [1, 4]
repeats: 10
seed: 1
