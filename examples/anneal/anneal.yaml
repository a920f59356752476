problem: min
time-limit: 10s
solvers:
  anneal:
    command: [./anneal, "-temperature={temperature}", "-cooling={cooling}", "-penalty={penalty}", "-swaps={swaps}",
              "-seed={seed}", "{instance}", "{solution}"]
    problems: [min]
    parameters:
      temperature: {min: 0.1, max: 1000, log: true, default: 100}
      cooling: [0.9, 0.8, 0.95, 0.99]
      penalty: {min: 0.1, max: 1000, log: true, default: 100}
      swaps: [0.5, 0, 0.9]
