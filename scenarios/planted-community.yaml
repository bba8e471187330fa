# The demo: find 50 close-knit nodes hidden among 300, with no trusted party.
graph:
  generate: {kind: planted, nodes: 300, community: 50, p_in: 0.8, p_out: 0.03}
protocol:
  name: dsg-ledp
privacy: {epsilon: 1, delta: 1e-6}
network: {latency_ms: [20, 80], dropout: 0, deadline_ms: 1000}
seed: 7
