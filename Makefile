VERSION := $(shell scripts/version.sh)
STAMP := -X github.com/gapsweep/gapsweep/internal/version.stamped=$(VERSION)
HERE = $(shell go env GOHOSTOS)-$(shell go env GOHOSTARCH)
PLATFORMS = $(HERE)

# Tests run in their packages' folders, where a relative path would lead nowhere.
override GAPSWEEP_TESTDATA := $(abspath $(GAPSWEEP_TESTDATA))
export GAPSWEEP_TESTDATA

.PHONY: build run test bench page test-page static dist dist-all image cluster scale scaling clean

build:
	@scripts/setup.sh build
	go build -ldflags '$(STAMP)' -o bin/gapsweep ./cmd/gapsweep

# The paper's study, on generated instances.
run: build
	bin/gapsweep run --config configs/paper.yaml --out runs/study

# The race detector makes arithmetic ten times slower, so it skips what runs on one goroutine.
# By default, it would sleep for a second in each package. Many tests wait on timers, so more
# run at once than there are cores. CI runs vet by itself.
SEQUENTIAL := gapsweep/(shared|solvers|internal/text|internal/spread|coordinator/internal/report)
READER_PROPERTIES := SavedLayoutGivesTheSameInstance|HarmlessEdits|LayoutsAsNewUsers
GO_TEST := GORACE=atexit_sleep_ms=0 go test -vet=off -parallel 4 -timeout 15m
test:
	@scripts/setup.sh build
	$(GO_TEST) $$(go list ./... | grep -E '$(SEQUENTIAL)')
	$(GO_TEST) -run '$(READER_PROPERTIES)' ./cmd/gapsweep
	$(GO_TEST) -race -skip '$(READER_PROPERTIES)' $$(go list ./... | grep -vE '$(SEQUENTIAL)')
	$(GO_TEST) -race -run Threads ./solvers ./solvers/internal/exact

# BENCH names some of the benchmarks; the default is all.
bench: build
	@scripts/setup.sh bench
	go run ./bench $(BENCH)

static:
	scripts/build-for.sh $(HERE)

page:
	go run ./cmd/gapsweep/page -o bin/gapsweep.html -version $(VERSION)

# These compile the page and drive it in Chromium, which takes too long for `test`.
test-page:
	GAPSWEEP_TEST_TOOLS=1 go test -tags page -timeout 15m ./cmd/gapsweep/page

# PLATFORMS chooses the packages; the default is this machine's.
dist: static page
	scripts/dist.sh $(VERSION) $(PLATFORMS)

dist-all: PLATFORMS = linux-amd64 linux-arm64 windows-amd64 darwin-arm64 darwin-amd64
dist-all: dist

image: static
	scripts/cluster.sh image

# WORKERS, SLOTS, INPUT, ARGS and OUT are in docs/compose.md.
cluster: image
	scripts/cluster.sh sweep $(ARGS)

scale:
	scripts/cluster.sh scale

# One sweep on each number of workers in COUNTS, and the plots of its speed-up.
scaling: image
	scripts/cluster.sh scaling $(ARGS)

clean:
	rm -rf bin dist
