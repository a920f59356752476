# Does the paper's high α come from benign instances? docs/instances.md has the answer.
#   gapsweep run --config configs/hard.yaml --out runs/hard
algorithms: [naive, shmoys-tardos, iterative, local-search, config-lp, local-ratio]
seeds: 20
generate:
  - {type: paper, machines: 10, jobs: 40, count: 30}
  - {type: paper, machines: 10, jobs: 40, count: 30, tightness: 0.2}
  - {type: paper, machines: 10, jobs: 40, count: 30, tightness: 0.4}
  - {type: paper, machines: 10, jobs: 40, count: 30, tightness: 1.2}
  - {type: heavy-tail, machines: 10, jobs: 40, count: 30}
  - {type: heavy-tail, machines: 10, jobs: 40, count: 30, tightness: 0.4}
  - {type: big-jobs, machines: 10, jobs: 40, count: 30}
  - {type: naive-trap, machines: 10, jobs: 40, count: 30}
  - {type: rounding-trap, machines: 10, jobs: 40, count: 30}
