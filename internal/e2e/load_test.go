//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"crypto/hmac"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

const connections = 32

var (
	loadActions = []string{
		"card_published", "card_assigned", "card_triaged", "card_closed",
		"card_reopened", "card_postponed", "card_triaged", "card_unassigned",
	}
	loadBoards = []string{"Brand", "Web App", "Opérations", "Support"}
)

// distinctEvents makes Fizzy events of about 2.5 KB, each with its own id, over 2,000 cards.
func distinctEvents(n int) []delivery.Request {
	requests := make([]delivery.Request, n)
	for i := range requests {
		number := 1 + i*7919%2000
		requests[i] = testkit.Event{
			Action: loadActions[i%len(loadActions)], Board: loadBoards[number%len(loadBoards)],
			Number: number, Title: fmt.Sprint("Look into report ", number), Column: "In progress",
		}.Request()
	}
	return requests
}

// client sends one request on a connection of its own, and returns the status.
type client func(r delivery.Request) (int, error)

// httpClient is net/http's, which is what a sender is like.
func httpClient(address string) client {
	transport := &http.Transport{DisableCompression: true}
	return func(r delivery.Request) (int, error) {
		req, err := http.NewRequest(r.Method, "http://"+address+r.Path, bytes.NewReader(r.Body))
		if err != nil {
			return 0, err
		}
		req.Header = r.Header
		return status(transport.RoundTrip(req))
	}
}

// leanClient writes bytes to a socket, and so leaves the server nearly all of the CPU.
func leanClient(address string) client {
	conn, dialErr := net.Dial("tcp", address)
	reader := bufio.NewReader(conn)
	var wire []byte
	return func(r delivery.Request) (int, error) {
		if dialErr != nil {
			return 0, dialErr
		}
		wire = testkit.AppendWire(wire[:0], r)
		if _, err := conn.Write(wire); err != nil {
			return 0, err
		}
		return status(http.ReadResponse(reader, nil))
	}
}

func status(answer *http.Response, err error) (int, error) {
	if err != nil {
		return 0, err
	}
	defer answer.Body.Close()
	_, _ = io.Copy(io.Discard, answer.Body) // the status has been given
	return answer.StatusCode, nil
}

// flood is requests being sent over many connections at once. A connection gives up at its first error.
type flood struct {
	accepted atomic.Int64
	statuses []int // 0 for no answer
	times    []time.Duration
	took     time.Duration
	done     chan struct{}
}

func startFlood(address string, requests []delivery.Request, connect func(string) client) *flood {
	f := &flood{
		statuses: make([]int, len(requests)), times: make([]time.Duration, len(requests)), done: make(chan struct{}),
	}
	var next atomic.Int64
	var senders sync.WaitGroup
	start := time.Now()
	for range connections {
		senders.Go(func() {
			send := connect(address)
			for i := next.Add(1) - 1; i < int64(len(requests)); i = next.Add(1) - 1 {
				sent := time.Now()
				code, err := send(requests[i])
				if f.statuses[i], f.times[i] = code, time.Since(sent); err != nil {
					return
				} else if code == http.StatusOK {
					f.accepted.Add(1)
				}
			}
		})
	}
	go func() { senders.Wait(); f.took = time.Since(start); close(f.done) }()
	return f
}

// flood sends requests that must all be accepted.
func (p *process) flood(requests []delivery.Request, connect func(string) client) *flood {
	p.Helper()
	f := startFlood(p.address, requests, connect)
	if <-f.done; int(f.accepted.Load()) != len(requests) {
		p.Fatalf("%d of %d were accepted", f.accepted.Load(), len(requests))
	}
	return f
}

func (f *flood) rate() float64 { return float64(len(f.times)) / f.took.Seconds() }

func percentile(times []time.Duration, p int) float64 {
	return float64(slices.Sorted(slices.Values(times))[(len(times)-1)*p/100].Microseconds()) / 1000
}

// bareVariable turns the test binary into the yardstick: a handler that only checks the HMAC.
const bareVariable = "E2E_BARE_HANDLER"

func serveBare(address string) {
	l, err := net.Listen("tcp", address)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Fprintf(os.Stderr, "listening on http://%s\n", l.Addr())
	log.Fatal(http.Serve(l, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := make([]byte, r.ContentLength)
		_, err := io.ReadFull(r.Body, body)
		given := []byte(r.Header.Get("X-Webhook-Signature"))
		if err != nil || !hmac.Equal([]byte(testkit.HexMAC(testkit.Secret, body)), given) {
			w.WriteHeader(http.StatusUnauthorized)
		}
	})))
}
