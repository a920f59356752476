version: "2"

run:
  tests: true
  build-tags: [page]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - funlen
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    # The layers of docs/architecture.md, from the bottom up. Tests may reach across them.
    depguard:
      rules:
        basics:
          files: ["**/internal/text/**", "**/internal/atomicfile/*", "**/internal/badinput/*", "**/internal/cputime/*", "**/internal/version/*", "**/internal/parameter/*", "**/internal/builds/*", "!$test"]
          list-mode: lax
          allow:
            - github.com/gapsweep/gapsweep/internal/parameter
            - github.com/gapsweep/gapsweep/internal/text
            - github.com/gapsweep/gapsweep/internal/atomicfile
            - github.com/gapsweep/gapsweep/internal/badinput
            - github.com/gapsweep/gapsweep/internal/version
          deny:
            - {pkg: github.com/gapsweep/gapsweep, desc: the basics know nothing of GAP}
        instances:
          files: ["**/shared/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/gapsweep/gapsweep/internal/text
            - github.com/gapsweep/gapsweep/internal/atomicfile
            - github.com/gapsweep/gapsweep/internal/badinput
            - github.com/gapsweep/gapsweep/internal/version
            - github.com/gapsweep/gapsweep/shared
          deny:
            - {pkg: github.com/gapsweep/gapsweep, desc: instances and formats stand on the basics alone}
            - {pkg: github.com/nats-io, desc: instances and formats stand on the basics alone}
        loader:
          files: ["**/shared/formats/internal/load/*", "!$test"]
          deny:
            - {pkg: github.com/gapsweep/gapsweep/shared/formats/internal/header, desc: the loader follows a layout and knows no words}
            - {pkg: github.com/gapsweep/gapsweep/shared/formats/internal/infer, desc: the loader follows a layout and never guesses}
        solvers:
          files: ["**/solvers/**", "!**/solvertest/*", "!$test"]
          list-mode: lax
          allow:
            - github.com/gapsweep/gapsweep/internal/parameter
            - github.com/gapsweep/gapsweep/internal/certificate
            - github.com/gapsweep/gapsweep/internal/cputime
            - github.com/gapsweep/gapsweep/internal/spread/piece
            - github.com/gapsweep/gapsweep/internal/text/prose
            - github.com/gapsweep/gapsweep/internal/text/suggest
            - github.com/gapsweep/gapsweep/shared/gap
            - github.com/gapsweep/gapsweep/solvers
          deny:
            - {pkg: github.com/gapsweep/gapsweep, desc: solvers know nothing of files or queues}
            - {pkg: github.com/nats-io, desc: solvers know nothing of files or queues}
        outcome:
          files: ["**/internal/outcome/*", "**/internal/certificate/*", "**/internal/spread/piece/*", "!$test"]
          list-mode: lax
          allow:
            - github.com/gapsweep/gapsweep/internal/spread/piece
            - github.com/gapsweep/gapsweep/shared/gap
          deny:
            - {pkg: github.com/gapsweep/gapsweep, desc: outcomes and the checker of proofs link no solver and no queue}
            - {pkg: github.com/nats-io, desc: outcomes and the checker of proofs link no solver and no queue}
        runfolder:
          files: ["**/internal/runfolder/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/gapsweep/gapsweep/internal/builds
            - github.com/gapsweep/gapsweep/internal/parameter
            - github.com/gapsweep/gapsweep/internal/text
            - github.com/gapsweep/gapsweep/internal/atomicfile
            - github.com/gapsweep/gapsweep/internal/badinput
            - github.com/gapsweep/gapsweep/internal/version
            - github.com/gapsweep/gapsweep/internal/outcome$
            - github.com/gapsweep/gapsweep/shared/gap
          deny:
            - {pkg: github.com/gapsweep/gapsweep, desc: reading a journal links no solver and no queue}
            - {pkg: github.com/nats-io, desc: reading a journal links no solver and no queue}
        queue:
          files: ["**/internal/cluster/queue/**", "**/internal/cluster/broker/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/gapsweep/gapsweep/internal/builds
            - github.com/gapsweep/gapsweep/internal/parameter
            - github.com/gapsweep/gapsweep/internal/text
            - github.com/gapsweep/gapsweep/internal/atomicfile
            - github.com/gapsweep/gapsweep/internal/badinput
            - github.com/gapsweep/gapsweep/internal/version
            - github.com/gapsweep/gapsweep/internal/cluster/queue
            - github.com/gapsweep/gapsweep/internal/spread/piece
            - github.com/gapsweep/gapsweep/internal/outcome$
            - github.com/gapsweep/gapsweep/shared/gap
          deny:
            - {pkg: github.com/gapsweep/gapsweep, desc: the queue knows no solver and no run folder}
        worker:
          files: ["**/worker/**", "!$test"]
          deny:
            - {pkg: github.com/gapsweep/gapsweep/coordinator, desc: a worker knows only the queue}
            - {pkg: github.com/gapsweep/gapsweep/internal/runfolder, desc: a worker knows only the queue}
        coordinator-parts:
          files: ["**/coordinator/internal/**", "!$test"]
          deny:
            - {pkg: github.com/gapsweep/gapsweep/worker, desc: only the coordinator itself starts a worker}
        internal:
          files: ["${base-path}/internal/**", "!$test"]
          deny:
            - {pkg: github.com/gapsweep/gapsweep/coordinator, desc: shared code lies below both sides}
            - {pkg: github.com/gapsweep/gapsweep/worker, desc: shared code lies below both sides}
    errcheck:
      check-type-assertions: true
      exclude-functions:
        # These write to buffers that keep their first error, or to the terminal.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    funlen:
      lines: 70
      statements: 50
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/gapsweep/gapsweep
