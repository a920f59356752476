algorithms: [naive, local-search, shuffled]
seeds: 2
time-limit: 1m
memory-limit: 4GiB
epsilon: 0.001
generate:
  - {type: paper, machines: 2, jobs: 6, count: 3}
