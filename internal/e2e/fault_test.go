//go:build unix

package e2e

import (
	"context"
	"database/sql"
	"fmt"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

// holds checks the file with SQLite itself, and that it has every one of these bodies.
func (h *home) holds(path string, acknowledged []delivery.Request) {
	h.Helper()
	db, err := sql.Open("sqlite", path)
	h.must(err)
	defer db.Close()
	var integrity string
	h.must(db.QueryRow(`PRAGMA integrity_check`).Scan(&integrity))
	equal(h, "the integrity check", integrity, "ok")
	stored := map[string]bool{}
	for _, r := range h.list("--history", path) {
		stored[r.Body] = true
	}
	for i, r := range acknowledged {
		if !stored[string(r.Body)] {
			h.Fatalf("acknowledged delivery %d of %d is lost", i, len(acknowledged))
		}
	}
}

func TestKillingItUnderLoadLosesNothing(t *testing.T) {
	h := newHome(t)
	var acknowledged []delivery.Request
	for round := range int64(6) {
		m, requests := h.monitor("--filter", "id:none"), distinctEvents(3000)
		f := startFlood(m.address, requests, leanClient)
		testkit.Until(t, "the load to build", func() bool { return f.accepted.Load() > 50+round*90 })
		m.stop(syscall.SIGKILL)
		<-f.done
		for i, code := range f.statuses {
			if code == http.StatusOK {
				acknowledged = append(acknowledged, requests[i])
			}
		}
	}
	h.holds(h.history(), acknowledged)
}

// fillUp posts until a delivery is refused, which must be with the given status.
func (p *process) fillUp(want int) (acknowledged []delivery.Request) {
	p.Helper()
	for range 1000 {
		r := testkit.Event{HTML: strings.Repeat("x", 30_000)}.Request()
		if answer := p.post(r); answer.Status != http.StatusOK {
			equal(p, "the status when full", answer.Status, want)
			equal(p, "some were accepted first", len(acknowledged) > 5, true)
			return acknowledged
		}
		acknowledged = append(acknowledged, r)
	}
	p.Fatal("it never filled up")
	return nil
}

func TestAFullHistoryRefusesUntilItIsCleared(t *testing.T) {
	h := newHome(t)
	ui := h.ui(160, 45, "--max-history", "1MiB")
	h.holds(h.history(), ui.fillUp(http.StatusInsufficientStorage))
	ui.shows("answered 507", "fizztap clear", "1 turned away")
	h.run("clear", "--yes").succeeds()
	ui.events(testkit.Event{})
	ui.shows("stored again", " 1 verified")
}

func TestAFailedWriteIsNeverAnswered200(t *testing.T) {
	h := newHome(t)
	m := h.launch(h.command(context.Background(), "sh", "-c",
		`ulimit -f 2048; exec fizztap --listen 0 --filter id:none`))
	acknowledged := m.fillUp(http.StatusInternalServerError)
	m.says("not stored, and are answered 500")
	m.stop(syscall.SIGKILL)
	h.holds(h.history(), acknowledged)
}

func TestAFullDiskRecovers(t *testing.T) {
	h := newHome(t)
	// The mount is in a namespace of the monitor's own, so it goes when the monitor does.
	const onSmallDisk = `mount -t tmpfs -o size=4m none disk && exec `
	h.must(os.Mkdir(h.path("disk"), 0o700))
	if h.exec("sh", "-c", "unshare -rm sh -c '"+onSmallDisk+"true'").code != 0 {
		t.Skip("a small disk needs unshare and user namespaces")
	}
	m := h.launch(h.command(context.Background(), "unshare", "-rm", "sh", "-c",
		onSmallDisk+"fizztap --listen 0 --filter id:none --history disk/history.db"))
	inside := func(script string) outcome {
		return h.exec("nsenter", "-t", fmt.Sprint(m.cmd.Process.Pid), "-U", "-m", "-w", "--preserve-credentials",
			"sh", "-c", script)
	}
	m.events(testkit.Event{})
	inside("cat /dev/zero > disk/other").exits(1)
	equal(t, "the status is 5xx", m.post(testkit.Event{HTML: strings.Repeat("x", 1<<20)}.Request()).Status/100, 5)
	m.says("the disk is full")
	inside("rm disk/other").succeeds()
	m.events(testkit.Event{})
	m.says("stored again")

	// Overwriting this one would need more room than is kept free.
	m.events(testkit.Event{HTML: strings.Repeat("y", 500<<10)})
	acknowledged := m.fillUp(http.StatusInsufficientStorage)
	listed := inside("fizztap list body:xxxx --history disk/history.db").succeeds().stdout
	equal(t, "those listed", strings.Count(listed, "\n"), len(acknowledged))
	inside("fizztap clear --yes --history disk/history.db && " +
		"head -c 3000000 /dev/zero > disk/other && rm disk/other").succeeds()
	m.events(testkit.Event{})
}

func TestAStuckStdoutDelaysNoSender(t *testing.T) {
	h := newHome(t)
	for _, closed := range []bool{false, true} {
		reader, writer, err := os.Pipe()
		h.must(err)
		cmd := h.monitorCommand()
		cmd.Stdout = writer
		m := h.launch(cmd)
		if writer.Close(); closed {
			reader.Close()
		}
		requests := distinctEvents(300) // many times what a pipe holds
		m.flood(requests, httpClient)
		equal(t, "the exit code", m.stop(syscall.SIGTERM), 0)
		equal(t, "the notice", strings.Contains(m.stderr.String(), "stdout was closed"), closed)
		reader.Close()
		h.holds(h.history(), requests)
	}
	equal(t, "list into head", h.shell("fizztap list --json | head -n 1 > /dev/null").stderr, "")
}

func TestCommandsWorkBesideABusyMonitor(t *testing.T) {
	h := newHome(t)
	m := h.monitor("--filter", "id:none")
	m.flood(distinctEvents(600), leanClient)
	var kept []delivery.Request
	for _, line := range []string{"list --json body:report", "save 1 2 3 --redact", "clear board:brand --yes"} {
		requests := distinctEvents(800)
		f := startFlood(m.address, requests, leanClient)
		h.run(strings.Fields(line)...).succeeds()
		<-f.done
		equal(t, "those accepted beside "+line, f.accepted.Load(), int64(len(requests)))
		for _, r := range requests {
			if !strings.Contains(string(r.Body), "Brand") {
				kept = append(kept, r)
			}
		}
	}
	h.holds(h.history(), kept)
}
