# Two solvers from outside gapsweep, beside two of its own. It needs python3 and cbc.
#   gapsweep run --config examples/solvers/sweep.yaml --out runs/own-solvers
solvers:
  greedy-python: [python3, ./greedy.py, "{instance.json}", "{solution}", "{problem}", "{seed}"]
  cbc: [./cbc.sh, "{instance.lp}", "{solution}", "{seconds}"]
algorithms: [greedy-python, cbc, local-search, exact]
time-limit: 10s
generate:
  - {type: paper, machines: 5, jobs: 30, count: 10}
