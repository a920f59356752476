package main_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
)

// together runs tests that mostly wait all at once, whatever the number of cores.
func together(t *testing.T, tests map[string]func(*lab)) {
	t.Parallel()
	var running sync.WaitGroup
	for name, test := range tests {
		running.Go(func() { t.Run(name, func(t *testing.T) { test(newLab(t)) }) })
	}
	running.Wait()
}

// serve starts a stock server, and makes it the lab's broker.
func (l *lab) serve(program, name, config string) *process {
	l.t.Helper()
	l.write(name+".conf", "listen: \"127.0.0.1:-1\"\n"+config)
	server := l.start(program + name + ".conf")
	l.url = "nats://" + server.says(`client connections on (\S+)\n`)
	server.says("Server is ready")
	return server
}

// stock starts a server of the version that gapsweep embeds.
func (l *lab) stock(config string) *process { return l.serve("nats-server ", "stock", config) }

// needsDebianServer returns the path of the server that Debian packages.
func (l *lab) needsDebianServer() string {
	l.t.Helper()
	path, err := exec.LookPath("nats-server")
	if err != nil {
		path, err = exec.LookPath("/usr/sbin/nats-server")
	}
	if err != nil && os.Getenv("GAPSWEEP_TEST_TOOLS") == "" {
		l.t.Skip("needs the package nats-server")
	}
	must(l.t, err)
	return path
}

func (l *lab) debian(config string) {
	l.t.Helper()
	must(l.t, os.Symlink(l.needsDebianServer(), l.path("debian-server")))
	l.serve("debian-server -c ", "debian", config)
}

const plainServer = "jetstream { store_dir: store }\n"

func accountWith(limits string) string {
	return plainServer + "accounts { A { jetstream { " + limits + " }, users: [{user: a, password: a}] } }\nno_auth_user: a\n"
}

func (l *lab) writeLargeSweep(count, jobs int) {
	l.write("sweep.yaml", fmt.Sprintf(
		"{algorithms: shuffled, reference-algorithm: none, generate: [{type: c, machines: 2, jobs: %d, count: %d}]}", jobs, count))
}

// solves waits for the coordinator, and checks that it recorded so many solutions.
func (l *lab) solves(coordinator *process, tasks int) {
	l.t.Helper()
	coordinator.exits(0)
	solved := 0
	for _, result := range l.results("out") {
		if result.Status.Solved() {
			solved++
		}
	}
	if solved != tasks {
		l.t.Errorf("%d tasks were solved, want %d", solved, tasks)
	}
}

func (p *process) neverSaid(words ...string) {
	p.t.Helper()
	for _, word := range words {
		if strings.Contains(p.stderr.String(), word) {
			p.t.Errorf("%q said %q", p.cmd.Args[1:], word)
		}
	}
}

func (l *lab) runsUsualSweep() {
	l.t.Helper()
	l.worker()
	l.finish(l.coordinator(""))
	l.brokerIsEmpty()
}

func (l *lab) runsLargeSweep(count, jobs int) {
	l.t.Helper()
	l.writeLargeSweep(count, jobs)
	worker, coordinator := l.worker(), l.coordinator("--ack-wait 1m")
	l.solves(coordinator, count)
	worker.neverSaid("no room")
	coordinator.neverSaid("no room")
	l.brokerIsEmpty()
}

func TestOlderServer(t *testing.T) {
	together(t, map[string]func(*lab){
		"usual sweep": func(l *lab) {
			l.debian(plainServer)
			l.runsUsualSweep()
		},
		"large objects under limits": func(l *lab) {
			l.debian("max_payload: 64KB\n" + accountWith("max_file: 1MB, max_bytes_required: true"))
			l.runsLargeSweep(5, 50_000)
		},
	})
}

func TestBrokersWithLimits(t *testing.T) {
	together(t, map[string]func(*lab){
		"max_request_batch": func(l *lab) {
			l.stock("jetstream { store_dir: store, limits { max_request_batch: 2, max_ack_pending: 50 } }")
			l.runsUsualSweep()
		},
		"max_file of the server": func(l *lab) {
			l.stock("jetstream { store_dir: store, max_file: 4MB }")
			l.runsLargeSweep(5, 300_000)
		},
		"max_file of the account": func(l *lab) {
			l.stock(accountWith("max_file: 1MB"))
			l.runsLargeSweep(5, 75_000)
		},
		"max_bytes_required": func(l *lab) {
			l.stock(accountWith("max_bytes_required: true"))
			l.runsUsualSweep()
		},
		"max_payload and large objects": func(l *lab) {
			l.stock("max_payload: 64KB\n" + plainServer)
			l.runsLargeSweep(2, 50_000)
		},
		"max_payload and full batches": func(l *lab) {
			l.stock("max_payload: 16KB\n" + plainServer)
			l.write("sweep.yaml", "{algorithms: config-lp, seeds: 600, reference-algorithm: none, generate: [{type: c, machines: 2, jobs: 5}]}")
			l.worker()
			l.solves(l.coordinator(""), 600)
		},
	})
}

func TestSlowLinks(t *testing.T) {
	const rate = 300_000
	together(t, map[string]func(*lab){
		"three workers and max_consumers": func(l *lab) {
			l.stock(accountWith("max_consumers: 2"))
			l.writeLargeSweep(1, 100_000)
			coordinator := l.coordinator("--seeds 6 --ack-wait 1m")
			for range 3 {
				l.start("gapsweep worker --slots 1 --nats " + l.slowLink(rate))
			}
			l.solves(coordinator, 6)
		},
		// The instance takes 12 s, and two missed pings take 9 s at most.
		"a long fetch": func(l *lab) {
			l.broker("")
			l.write("sweep.yaml", "{algorithms: shuffled, reference-algorithm: none, generate: [{type: c, machines: 180, jobs: 10000}]}")
			worker, coordinator := l.start("gapsweep worker --slots 1 --nats "+l.slowLink(rate)), l.coordinator("--ack-wait 15s")
			l.solves(coordinator, 1)
			worker.neverSaid("lost the broker")
			coordinator.neverSaid("stalled")
			if events := l.read("out/events.jsonl"); strings.Contains(events, `"repeated"`) {
				l.t.Errorf("the task was delivered twice:\n%s", events)
			}
		},
		// The result takes 6 s to send. Without heartbeats, the idle slot would get its task.
		"a long result": func(l *lab) {
			l.broker("")
			l.writeLargeSweep(1, 200_000)
			worker := l.start("gapsweep worker --slots 2 --http 127.0.0.1:0 --nats " + l.slowLink(rate/3))
			l.solves(l.coordinator("--ack-wait 5s"), 1)
			contains(l.t, get(l.t, worker.says(`address=(\S+)\n`), "/metrics"), `gapsweep_worker_tasks_total{status="feasible"} 1`+"\n")
		},
	})
}

// leastPrivilege returns the shipped configuration, fit for a lab.
func (l *lab) leastPrivilege() string {
	config, err := os.ReadFile("../../configs/nats-server.conf")
	must(l.t, err)
	l.env = []string{"COORDINATOR_PASSWORD=first", "WORKER_PASSWORD=second"}
	return strings.NewReplacer(`listen: "0.0.0.0:4222"`, "max_payload: 64KB", "/var/lib/nats", "store").Replace(string(config))
}

const (
	asCoordinator = " --user coordinator --password first"
	asWorker      = " --user worker --password second"
)

func (l *lab) doesAllWithLeastPrivilege() {
	worker, cancelled := l.start("gapsweep worker --slots 1"+asWorker), l.coordinator(asCoordinator+" --out cancelled")
	l.held(1)
	status := l.start("gapsweep status" + asCoordinator).exits(0)
	contains(l.t, status.stdout.String(), " running\n", " ready\n")
	cancel := l.start("gapsweep cancel cancelled" + asCoordinator).exits(0)
	cancelled.exits(1).says("the sweep was cancelled")
	l.writeLargeSweep(2, 50_000)
	coordinator := l.coordinator(asCoordinator)
	l.solves(coordinator, 2)
	for _, p := range []*process{worker, cancelled, status, cancel, coordinator} {
		p.neverSaid("Violation")
	}
}

func (l *lab) startsThroughScript(coordinatorPassword, workerPassword string) {
	l.needsDebianServer()
	script, err := os.ReadFile("../../configs/nats-server.sh")
	must(l.t, err)
	l.write("nats-server.sh", string(script))
	l.write("nats-server.conf", l.leastPrivilege())
	must(l.t, os.Symlink("/bin/sh", l.path("sh")))
	l.env = []string{"COORDINATOR_PASSWORD=" + coordinatorPassword}
	l.start("sh nats-server.sh").says("WORKER_PASSWORD.*give it a password")
	l.env = append(l.env, "WORKER_PASSWORD="+workerPassword)
	l.url = "nats://" + l.start("sh nats-server.sh --addr 127.0.0.1 --port -1").says(`client connections on (\S+)\n`)
	l.start("gapsweep worker --user worker --password " + workerPassword).says("worker is ready")
	l.start("gapsweep status --user coordinator --password " + coordinatorPassword).exits(0)
	l.start("gapsweep status --user worker --password p").exits(1).says("cannot log in")
}

func TestHandshakeFirst(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.writeCertificate("ca")
	l.stock(plainServer + "tls { cert_file: ca.pem, key_file: ca.key, handshake_first: true }")
	status, untrusting := l.start("gapsweep status --tls-ca ca.pem"), l.start("gapsweep worker")
	l.start("gapsweep worker --slots 2 --tls-ca ca.pem")
	l.finish(l.coordinator("--tls-ca ca.pem"))
	status.exits(0)
	untrusting.exits(1).says("cannot log in.*certificate")
}

func TestPermissions(t *testing.T) {
	together(t, map[string]func(*lab){
		"the shipped users": func(l *lab) {
			l.stock(l.leastPrivilege())
			l.doesAllWithLeastPrivilege()
		},
		"the shipped users on an older server": func(l *lab) {
			l.debian(l.leastPrivilege())
			l.doesAllWithLeastPrivilege()
		},
		"any password, through the shipped script": func(l *lab) {
			l.startsThroughScript("12345678", `p,q"\x41'$HOME#é;`)
		},
		"a coordinator without objects": func(l *lab) {
			l.stock(strings.Replace(l.leastPrivilege(), `"gapsweep.>", "$O.>",`, `"gapsweep.>",`, 1))
			l.coordinator(asCoordinator).exits(1).says(`cannot carry this sweep: .*Publish to "\$O\.gapsweep_`)
		},
		"a worker without objects": func(l *lab) {
			l.stock(strings.Replace(l.leastPrivilege(), `.report", "$O.>",`, `.report",`, 1))
			l.writeLargeSweep(1, 50_000)
			worker, coordinator := l.start("gapsweep worker --slots 1"+asWorker), l.coordinator(asCoordinator)
			const subject = `Publish to \W+O\.gapsweep_`
			worker.says("this worker is sick.*" + subject)
			coordinator.says("the sweep is stalled.*" + subject)
		},
	})
}

func TestWorkerOnALeafNode(t *testing.T) {
	behind := func(leafJetStream string) func(*lab) {
		return func(l *lab) {
			hub := l.stock("jetstream { store_dir: store, domain: hub }\nleafnodes { listen: \"127.0.0.1:-1\" }\n")
			coordinator, hubURL := l.coordinator(""), l.url
			l.serve("nats-server ", "leaf", leafJetStream+
				fmt.Sprintf("leafnodes { remotes: [{url: \"nats://%s\"}] }\n", hub.says(`leafnode connections on (\S+)\n`)))
			const hint = "start this worker with --js-domain hub"
			lost := l.worker()
			lost.says(hint)
			coordinator.says("the sweep is stalled.*" + hint)
			contains(l.t, l.start("gapsweep status --nats "+hubURL).exits(0).stdout.String(), "stalled: worker ", hint)
			lost.kill()

			l.start("gapsweep worker --slots 2 --js-domain hub")
			l.finish(coordinator)
			l.writeLargeSweep(1, 75_000)
			must(l.t, os.RemoveAll(l.path("out")))
			l.solves(l.coordinator("--js-domain hub"), 1)
		}
	}
	together(t, map[string]func(*lab){
		"in another domain": behind("jetstream { store_dir: leaf, domain: leaf }\n"),
		"without JetStream": behind(""),
	})
}
