//go:build linux

package e2e

import (
	"net/http"
	"syscall"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

// BenchmarkForward measures the time from a POST until the app has it, and how fast a backlog drains.
func BenchmarkForward(b *testing.B) {
	const backlog, singles = 3000, 300
	for b.Loop() {
		h, address := homeIn(b), testkit.FreeAddress(b)
		m := h.monitor("--forward", address, "--filter", "id:none")
		m.flood(distinctEvents(backlog), leanClient)
		arrived := make(chan struct{}, backlog)
		testkit.NewAppAt(b, address, func(http.ResponseWriter, delivery.Request) { arrived <- struct{}{} })
		<-arrived
		start := time.Now()
		for range backlog - 1 {
			<-arrived
		}
		b.ReportMetric((backlog-1)/time.Since(start).Seconds(), "drained/s")
		pause := func(int) { time.Sleep(5 * time.Millisecond) }
		times := timings(singles, pause, func(int) { m.events(testkit.Event{}); <-arrived })
		b.ReportMetric(percentile(times, 50), "to-app-ms")
		m.stop(syscall.SIGTERM)
	}
	b.ReportMetric(0, "ns/op")
}
