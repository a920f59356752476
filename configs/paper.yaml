# The paper's study, on 60 generated instances of its sizes.
#   gapsweep run --config configs/paper.yaml --out runs/study
seeds: 20
generate:
  - {type: paper, machines: 5, jobs: 15, count: 5}
  - {type: paper, machines: 5, jobs: 20, count: 5}
  - {type: paper, machines: 5, jobs: 25, count: 5}
  - {type: paper, machines: 5, jobs: 30, count: 5}
  - {type: paper, machines: 8, jobs: 24, count: 5}
  - {type: paper, machines: 8, jobs: 32, count: 5}
  - {type: paper, machines: 8, jobs: 40, count: 5}
  - {type: paper, machines: 8, jobs: 48, count: 5}
  - {type: paper, machines: 10, jobs: 30, count: 5}
  - {type: paper, machines: 10, jobs: 40, count: 5}
  - {type: paper, machines: 10, jobs: 50, count: 5}
  - {type: paper, machines: 10, jobs: 60, count: 5}
