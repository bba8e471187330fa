# NOT PRIVATE: a published loop that can outlast its budget. With this seed it does.
# Most seeds stop in time, and pass: an audit judges one run.
graph:
  builtin: karate
protocol:
  name: broken-unbounded-loop
privacy: {epsilon: 1}
faults: {filter: false}
seed: 3
