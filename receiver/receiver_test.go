package receiver

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/testkit"
)

type running struct {
	*testing.T
	*Receiver
	address string
	said    string
}

func start(t *testing.T, adjust ...func(*Config, *limits)) *running {
	t.Helper()
	store, err := history.Open(filepath.Join(t.TempDir(), "history.db"), history.Monitor, history.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	config, l := Config{History: store, Secrets: &secret.Keyring{}, Status: status.NewReporter(),
		MaxBody: 2 << 20}, defaultLimits
	config.Secrets.Add(secret.Secret{Value: testkit.Secret, Source: "--secret"})
	for _, change := range adjust {
		change(&config, &l)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	r := &running{T: t, Receiver: newWithLimits(config, l), address: listener.Addr().String()}
	go func() { _ = r.Serve(listener) }()
	t.Cleanup(func() { r.server.Close(); store.Close() })
	return r
}

func (r *running) expect(request delivery.Request, code int) testkit.Response {
	r.Helper()
	answer := testkit.Post(r.T, r.address, request)
	if answer.Status != code {
		r.Fatalf("answered %d %q, want %d", answer.Status, answer.Body, code)
	}
	return answer
}

func (r *running) get(seq int64) *delivery.Delivery {
	r.Helper()
	d, err := r.config.History.Get(r.Context(), seq)
	if err != nil {
		r.Fatal(err)
	}
	return d
}

func (r *running) says(text string) {
	r.Helper()
	testkit.Until(r.T, "the notice "+text, func() bool {
		_, notices := r.config.Status.Read()
		r.said += fmt.Sprint(notices)
		return strings.Contains(r.said, text)
	})
}

func (r *running) state() status.Snapshot { state, _ := r.config.Status.Read(); return state }

// begin sends a request's headers and the first of its body.
func (r *running) begin(request delivery.Request, sent int) (conn net.Conn, rest []byte) {
	r.Helper()
	wire := testkit.AppendWire(nil, request)
	cut := len(wire) - len(request.Body) + sent
	conn = testkit.Dial(r.T, r.address)
	if _, err := conn.Write(wire[:cut]); err != nil {
		r.Fatal(err)
	}
	return conn, wire[cut:]
}

func (r *running) freeMemory() int64 {
	r.memory.mu.Lock()
	defer r.memory.mu.Unlock()
	return r.memory.free
}

func sized(n int) delivery.Request {
	return testkit.FromFizzy(bytes.Repeat([]byte("x"), n), testkit.Secret)
}

func gzipped(body []byte) delivery.Request {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(body)
	w.Close()
	return testkit.FromFizzy(packed.Bytes(), testkit.Secret)
}

func TestVerdictsAndAnswers(t *testing.T) {
	unsigned := testkit.Event{}.Request()
	unsigned.Header.Del("X-Webhook-Signature")
	stale := delivery.Request{Method: http.MethodPost, Path: "/",
		Header: http.Header{"Stripe-Signature": {"t=1,v1=" + testkit.HexMAC(testkit.Secret, []byte("1."))}}}
	for _, acceptAll := range []bool{false, true} {
		r := start(t, func(c *Config, _ *limits) { c.AcceptAll = acceptAll })
		for i, c := range []struct {
			request delivery.Request
			want    delivery.Verdict
		}{{sized(0), delivery.Verified}, {testkit.FromFizzy([]byte("{}"), "wrong"), delivery.Invalid}, {unsigned,
			delivery.Unsigned}, {stale, delivery.Stale}} {
			code := http.StatusUnauthorized
			if acceptAll || c.want == delivery.Verified {
				code = http.StatusOK
			}
			answer := r.expect(c.request, code)
			if d := r.get(int64(i + 1)); d.Verdict != c.want || d.Status != code ||
				!bytes.Equal(d.Body, c.request.Body) || len(answer.Body) > 40 {
				t.Errorf("%+v, answered %q; want %s", d.Row, answer.Body, c.want)
			}
		}
	}
}

func TestMethodsAndPaths(t *testing.T) {
	r := start(t)
	for i, line := range []string{"POST //a/../b/?x=%20&y", "PUT /caf\xc3\xa9/%2F", "PATCH /a/./b//",
		"DELETE http://other.test/x", "POST /100%", "POST /a%zz_%41?x=%"} {
		request := sized(1)
		request.Method, request.Path, _ = strings.Cut(line, " ")
		r.expect(request, http.StatusOK)
		if d := r.get(int64(i + 1)); d.Method+" "+d.Path != line {
			t.Errorf("%q was stored as %q %q", line, d.Method, d.Path)
		}
	}
	for _, line := range []string{"GET /debug/pprof/", "OPTIONS *"} {
		method, path, _ := strings.Cut(line, " ")
		if answer := r.expect(delivery.Request{Method: method, Path: path}, http.StatusOK); strings.Count(answer.Body,
			"\n") != 1 {
			t.Errorf("%s: %q", line, answer.Body)
		}
	}
	if newest, _ := r.config.History.Newest(t.Context()); newest != 6 || r.state().Others != 2 {
		t.Errorf("%d stored, and %+v", newest, r.state())
	}
}

func TestAHandshakeIsAnsweredOnlyWhenAccepted(t *testing.T) {
	r := start(t, func(c *Config, _ *limits) { c.AcceptAll = true })
	const body = `{"type":"url_verification","challenge":"c-1"}`
	stamp := fmt.Sprint(time.Now().Unix())
	for key, want := range map[string]string{testkit.Secret: "c-1", "wrong": "ok\n"} {
		answer := r.expect(delivery.Request{Method: http.MethodPost, Path: "/", Body: []byte(body), Header: http.Header{
			"X-Slack-Request-Timestamp": {stamp},
			"X-Slack-Signature":         {"v0=" + testkit.HexMAC(key, []byte("v0:"+stamp+":"+body))},
		}}, http.StatusOK)
		if answer.Body != want || !strings.HasPrefix(answer.Header.Get("Content-Type"), "text/plain") {
			t.Errorf("%+v, want %q", answer, want)
		}
	}
}

func TestTheLimitOnABody(t *testing.T) {
	r := start(t)
	limit := int(r.config.MaxBody)
	chunked := func(request delivery.Request) int {
		req, _ := http.NewRequest(http.MethodPost, "http://"+r.address, io.MultiReader(bytes.NewReader(request.Body)))
		req.Header = request.Header
		answer, err := (&http.Transport{}).RoundTrip(req)
		if err != nil {
			t.Fatal(err)
		}
		answer.Body.Close()
		return answer.StatusCode
	}
	r.expect(sized(limit), http.StatusOK)
	r.expect(gzipped(make([]byte, limit)), http.StatusOK)
	if at, past := chunked(sized(limit)), chunked(sized(limit+1)); at != http.StatusOK ||
		past != http.StatusRequestEntityTooLarge {
		t.Errorf("chunked: %d and %d", at, past)
	}
	r.expect(gzipped(make([]byte, limit+1)), http.StatusRequestEntityTooLarge)
	// The refusal does not wait for the body.
	conn, _ := r.begin(sized(limit+1), 0)
	if answer := testkit.ReadResponse(t, conn); answer.Status != http.StatusRequestEntityTooLarge {
		t.Errorf("%+v", answer)
	}
	for seq := int64(4); seq <= 6; seq++ {
		if d := r.get(seq); d.Status != http.StatusRequestEntityTooLarge || d.Verdict != "" || len(d.Body) > 0 ||
			!strings.Contains(d.Detail, "--max-body") {
			t.Errorf("%+v", d)
		}
	}
}

func TestRefusalsBeforeTheBodyAreSeen(t *testing.T) {
	r := start(t)
	for size, code := range map[int]int{63 << 10: http.StatusOK, 65 << 10: http.StatusRequestHeaderFieldsTooLarge,
		200 << 10: http.StatusRequestHeaderFieldsTooLarge} {
		request := sized(1)
		request.Header.Set("X-Pad", strings.Repeat("p", size))
		r.expect(request, code)
	}
	r.says("64 KiB of headers")
	r.expect(delivery.Request{Method: "NOT HTTP", Path: "/"}, http.StatusBadRequest)
	r.says("not valid HTTP")
	if got := r.state().TurnedAway; got != 3 {
		t.Errorf("%d turned away", got)
	}
}

func TestSlowClientsAreCutOff(t *testing.T) {
	if testing.Short() {
		t.Skip("waits a second or more")
	}
	r := start(t, func(_ *Config, l *limits) { l.headerTime, l.requestTime = time.Second, time.Second })
	slowHeader := testkit.Dial(t, r.address)
	fmt.Fprint(slowHeader, "POST / HTTP/1.1\r\nHost: x\r\n")
	slowBody, _ := r.begin(sized(100), 10)
	for _, conn := range []net.Conn{slowHeader, slowBody} {
		if answer, err := io.ReadAll(conn); err != nil || len(answer) > 0 {
			t.Errorf("got %q (%v), want the connection closed", answer, err)
		}
	}
	r.says("too long to send its headers")
	r.says("took more than 1s to send")
}

func TestIdleConnectionsGiveWay(t *testing.T) {
	r := start(t, func(_ *Config, l *limits) { l.connections = 8 })
	oldest := testkit.Dial(t, r.address)
	for range 30 {
		r.begin(sized(100), 10)
	}
	r.expect(sized(100), http.StatusOK)
	if _, err := io.ReadAll(oldest); err != nil {
		t.Errorf("the oldest connection was not closed: %v", err)
	}
}

func TestStalledUploadsGiveWay(t *testing.T) {
	r := start(t, func(_ *Config, l *limits) { l.memory, l.memoryWait = 0, testkit.Patience })
	whole := r.freeMemory()
	r.begin(sized(2<<20), 10) // a promise holds nothing
	var hogs []net.Conn
	for range 2 {
		hog, _ := r.begin(sized(2<<20), 2<<20-1)
		hogs = append(hogs, hog)
	}
	testkit.Until(t, "the memory to be taken", func() bool { return r.freeMemory() == whole-4<<20 })
	r.expect(testkit.Event{}.Request(), http.StatusOK)
	if r.state().TurnedAway > 0 {
		t.Error("a usual delivery needed memory from the budget")
	}
	r.expect(sized(500<<10), http.StatusOK)
	r.says("memory for bodies was used up")
	for _, hog := range hogs {
		hog.Close()
	}
	testkit.Until(t, "the memory to come back", func() bool { return r.freeMemory() == whole })
}

func TestWithNoMemoryALargeRequestIsToldToRetry(t *testing.T) {
	r := start(t, func(_ *Config, l *limits) { l.memoryWait = 100 * time.Millisecond })
	held := r.memory.open(nil)
	held.arrived()
	if err := held.grow(r.freeMemory(), 0); err != nil {
		t.Fatal(err)
	}
	if answer := r.expect(sized(1<<20), http.StatusServiceUnavailable); answer.Header.Get("Retry-After") == "" {
		t.Errorf("%+v", answer)
	}
	held.release()
	r.expect(sized(1<<20), http.StatusOK)
}

func TestManyLargeUploadsAreKeptOrRefusedWhole(t *testing.T) {
	r := start(t, func(_ *Config, l *limits) { l.memory = 0 })
	codes := make([]int, 12)
	var senders sync.WaitGroup
	for i := range codes {
		senders.Go(func() { codes[i] = testkit.Post(t, r.address, sized(2<<20)).Status })
	}
	senders.Wait()
	var accepted int64
	for _, code := range codes {
		if code == http.StatusOK {
			accepted++
		} else if code != http.StatusServiceUnavailable {
			t.Errorf("answered %d", code)
		}
	}
	if newest, _ := r.config.History.Newest(t.Context()); accepted == 0 || newest != accepted {
		t.Errorf("%d accepted and %d stored", accepted, newest)
	}
}

func TestShutdownFinishesARequestInFlight(t *testing.T) {
	r := start(t)
	conn, rest := r.begin(sized(100<<10), 50<<10)
	whole := defaultLimits.memory - int64(defaultLimits.connections)*freeBytes
	testkit.Until(t, "the request to be under way", func() bool { return r.freeMemory() < whole })
	stopped := make(chan struct{})
	go func() { r.Shutdown(context.Background()); close(stopped) }()
	testkit.Until(t, "the port to close", func() bool {
		probe, err := net.Dial("tcp", r.address)
		return err != nil || probe.Close() != nil
	})
	_, _ = conn.Write(rest)
	if answer := testkit.ReadResponse(t, conn); answer.Status != http.StatusOK ||
		r.get(1).Verdict != delivery.Verified {
		t.Errorf("%+v", answer)
	}
	<-stopped
}

func TestAPanicWhileDescribingCostsOnlyTheDescription(t *testing.T) {
	sound := describe
	defer func() { describe = sound }()
	describe = func(*sender.Message, sender.Memory) delivery.Event { panic("oops") }
	r, request := start(t), testkit.Event{}.Request()
	r.expect(request, http.StatusOK)
	if d := r.get(1); d.Verdict != delivery.Verified || !bytes.Equal(d.Body, request.Body) ||
		!strings.Contains(d.Summary, "oops") {
		t.Errorf("%+v", d)
	}
}

func TestARunOfFizzysRefusalsIsWarnedOfUntilADeliverySucceeds(t *testing.T) {
	r, refused := start(t), testkit.FromFizzy(testkit.Event{Board: "A"}.Body(), "wrong")
	byHand := testkit.FromFizzy(refused.Body, "wrong")
	byHand.Header.Set("Connection", delivery.ByHand)
	for range 4 {
		r.expect(byHand, http.StatusUnauthorized)
	}
	for range 4 {
		if alerts := r.state().Alerts; len(alerts) > 0 {
			t.Errorf("%+v", alerts)
		}
		r.expect(refused, http.StatusUnauthorized)
		r.expect(testkit.Event{Board: "B"}.Request(), http.StatusOK)
	}
	r.expect(refused, http.StatusUnauthorized)
	if alerts := fmt.Sprint(r.state().Alerts); !strings.Contains(alerts, "5 Fizzy deliveries") ||
		!strings.Contains(alerts, "--accept-all") {
		t.Errorf("%s", alerts)
	}
}

func TestAnIncompleteConfigIsAnError(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	if err := New(Config{Secrets: &secret.Keyring{}}).Serve(l); err == nil ||
		!strings.Contains(err.Error(), "no History, MaxBody, Status") {
		t.Errorf("got %v", err)
	}
}
