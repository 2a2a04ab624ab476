//go:build linux

package e2e

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/testkit"
)

// These measure the real binary with its UI in a 160×45 pseudo-terminal. Each
// iteration is a whole experiment, so run them with -benchtime 1x.

const benchWidth, benchHeight = 160, 45

var historySizes = []int{10_000, 100_000}

// filled returns a home whose history holds n deliveries.
func filled(b *testing.B, n int) *home {
	h := homeIn(b)
	ui := h.ui(benchWidth, benchHeight)
	ui.flood(distinctEvents(n), leanClient)
	ui.stop(syscall.SIGTERM)
	syscall.Sync() // so that the disk is not still busy with this
	return h
}

func (t *terminal) loaded(n int) { t.shows(humanize.Comma(int64(n)) + " verified") }

// BenchmarkIngest sends the same events to fizztap and to the bare handler, in turns, so that both meet the same noise.
func BenchmarkIngest(b *testing.B) {
	const turns, perTurn = 4, 10_000
	for _, c := range []struct {
		name    string
		connect func(string) client
	}{{"http", httpClient}, {"lean", leanClient}} {
		for _, stored := range historySizes {
			b.Run(fmt.Sprintf("client=%s/stored=%d", c.name, stored), func(b *testing.B) {
				h := filled(b, stored)
				ui := h.ui(benchWidth, benchHeight)
				ui.loaded(stored)
				self, err := os.Executable()
				h.must(err)
				cmd := h.command(context.Background(), self)
				cmd.Env = []string{bareVariable + "=127.0.0.1:0"}
				bare := h.launch(cmd)
				var ours, theirs flood
				cpuBefore := cpuTime(h, ui.cmd.Process.Pid)
				for b.Loop() {
					for range turns {
						requests := distinctEvents(perTurn)
						theirs.add(bare.flood(requests, c.connect))
						ours.add(ui.flood(requests, c.connect))
					}
				}
				ui.loaded(stored + len(ours.times))
				b.ReportMetric(0, "ns/op")
				cpu := cpuTime(h, ui.cmd.Process.Pid) - cpuBefore
				b.ReportMetric(float64(cpu.Microseconds())/float64(len(ours.times)), "cpu-us/delivery")
				b.ReportMetric(ours.rate(), "deliveries/s")
				b.ReportMetric(theirs.rate(), "bare/s")
				b.ReportMetric(ours.rate()/theirs.rate(), "share")
				b.ReportMetric(percentile(ours.times, 99), "p99-ms")
			})
		}
	}
}

func (f *flood) add(other *flood) {
	f.times, f.took = append(f.times, other.times...), f.took+other.took
}

// BenchmarkScreen measures what a person at the terminal waits for, and what the process costs at rest.
func BenchmarkScreen(b *testing.B) {
	for _, stored := range historySizes {
		b.Run(fmt.Sprint("stored=", stored), func(b *testing.B) {
			h := filled(b, stored)
			for b.Loop() {
				measureScreen(b, h, stored)
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func measureScreen(b *testing.B, h *home, stored int) {
	var ui *terminal
	starts := timings(7, func(int) {
		if ui != nil {
			ui.stop(syscall.SIGTERM)
		}
	}, func(int) { ui = h.ui(benchWidth, benchHeight) })
	began := time.Now().Add(-starts[len(starts)-1])
	ui.loaded(stored)
	b.ReportMetric(float64(time.Since(began).Milliseconds()), "all-rows-ms")
	b.ReportMetric(percentile(starts, 50), "first-frame-ms")

	// The pauses are uneven, so that the events do not fall in step with the frame timer.
	pause := func(i int) {
		time.Sleep(40*time.Millisecond + time.Duration(i)*733*time.Microsecond%(17*time.Millisecond))
	}
	rows := timings(100, pause, func(i int) {
		title := fmt.Sprintf("Fresh %d.", i)
		ui.events(testkit.Event{Title: title})
		ui.shows(title)
	})
	b.ReportMetric(percentile(rows, 50), "post-to-row-ms")
	b.ReportMetric(percentile(rows, 99), "post-to-row-p99-ms")
	keys := timings(100, pause, func(i int) {
		ui.press("k")
		ui.shows(fmt.Sprintf("▸ %d ", stored+len(rows)-i-1))
	})
	b.ReportMetric(percentile(keys, 50), "key-to-screen-ms")
	b.ReportMetric(percentile(keys, 99), "key-to-screen-p99-ms")

	const rest = 10 * time.Second
	time.Sleep(time.Second)
	before := cpuTime(h, ui.cmd.Process.Pid)
	time.Sleep(rest)
	b.ReportMetric(100*float64(cpuTime(h, ui.cmd.Process.Pid)-before)/float64(rest), "idle-cpu-%")
	b.ReportMetric(ui.megabytes("VmRSS"), "resident-MB")
	b.ReportMetric(ui.megabytes("VmHWM"), "peak-MB")

	for _, search := range [][2]string{
		{"body:nowhere", "body-search-ms"}, {".eventable.creator.name=nobody", "path-search-ms"},
	} {
		ui.press("/")
		took := timings(1, pause, func(int) {
			ui.paste(search[0])
			ui.shows("Nothing matches")
		})
		b.ReportMetric(percentile(took, 50), search[1])
		ui.press("\x1b")
		ui.shows("Look into report")
	}
	ui.stop(syscall.SIGTERM)
}

// BenchmarkBesieged measures good deliveries while junk of every costly kind arrives.
func BenchmarkBesieged(b *testing.B) {
	var bomb bytes.Buffer
	packer := gzip.NewWriter(&bomb)
	_, _ = packer.Write(make([]byte, 256<<20))
	packer.Close()
	large := testkit.AppendWire(nil, testkit.FromFizzy(bytes.Repeat([]byte("x"), 25<<20), "wrong"))
	junk := [][]byte{
		large, large[:len(large)-1], testkit.AppendWire(nil, testkit.FromFizzy(bomb.Bytes(), "wrong")),
		testkit.AppendWire(nil, forged(testkit.Event{HTML: strings.Repeat("<é/", 90_000)})),
	}
	ui := homeIn(b).ui(benchWidth, benchHeight)
	for b.Loop() {
		ctx, stop := context.WithCancel(b.Context())
		var attackers sync.WaitGroup
		for range 500 {
			fmt.Fprint(testkit.Dial(b, ui.address), "POST / HTTP/1.1\r\n")
		}
		for i := range 8 * len(junk) {
			attackers.Go(func() {
				for range 200 {
					conn, err := new(net.Dialer).DialContext(ctx, "tcp", ui.address)
					if err != nil {
						return
					}
					unhook := context.AfterFunc(ctx, func() { conn.Close() })
					_, _ = conn.Write(junk[i%len(junk)]) // it is refused in many ways
					_, _ = conn.Read(make([]byte, 1))
					unhook()
					conn.Close()
				}
			})
		}
		pause := func(int) { time.Sleep(20 * time.Millisecond) }
		answers := timings(300, pause, func(int) { ui.events(testkit.Event{}) })
		stop()
		attackers.Wait()
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(percentile(answers, 50), "answer-ms")
		b.ReportMetric(percentile(answers, 99), "answer-p99-ms")
		b.ReportMetric(ui.megabytes("VmHWM"), "peak-MB")
	}
}

func timings(n int, prepare, timed func(i int)) (times []time.Duration) {
	for i := range n {
		prepare(i)
		start := time.Now()
		timed(i)
		times = append(times, time.Since(start))
	}
	return times
}

// cpuTime sums the scheduler's own count for each thread, which is finer than the process's ticks.
func cpuTime(h *home, pid int) (total time.Duration) {
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))
	h.must(err)
	for _, thread := range threads {
		stat, err := os.ReadFile(thread)
		h.must(err)
		nanoseconds, err := strconv.ParseInt(strings.Fields(string(stat))[0], 10, 64)
		h.must(err)
		total += time.Duration(nanoseconds)
	}
	if total == 0 {
		h.Fatal("this kernel keeps no schedstat")
	}
	return total
}

func (p *process) megabytes(field string) float64 {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	p.must(err)
	kibibytes, err := strconv.ParseFloat(string(regexp.MustCompile(field + `:\s*(\d+)`).FindSubmatch(stat)[1]), 64)
	p.must(err)
	return kibibytes * 1024 / 1e6
}
