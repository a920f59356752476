VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
STAMP := -X github.com/gapsweep/gapsweep/internal/version.stamped=$(VERSION)

.PHONY: build

build:
	go build -ldflags '$(STAMP)' -o bin/gapsweep ./cmd/gapsweep
