package testkit

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Response is an answer to Post.
type Response struct {
	Status int
	Header http.Header
	Body   string
}

// Post writes a request to host:port just as it is given, which net/http's client would not.
func Post(tb testing.TB, address string, r delivery.Request) Response {
	tb.Helper()
	conn := Dial(tb, address)
	defer conn.Close()
	go func() { _, _ = conn.Write(AppendWire(nil, r)) }() // a refusal can come before all is sent
	return ReadResponse(tb, conn)
}

// AppendWire appends a request's bytes.
func AppendWire(wire []byte, r delivery.Request) []byte {
	wire = fmt.Appendf(wire, "%s %s HTTP/1.1\r\nHost: fizztap.test\r\nContent-Length: %d\r\n",
		r.Method, r.Path, len(r.Body))
	for name, values := range r.Header {
		for _, value := range values {
			wire = fmt.Appendf(wire, "%s: %s\r\n", name, value)
		}
	}
	return append(append(wire, "\r\n"...), r.Body...)
}

// Dial opens a connection that ends with the test.
func Dial(tb testing.TB, address string) net.Conn {
	tb.Helper()
	conn, err := net.Dial("tcp", address)
	if err == nil {
		err = conn.SetDeadline(time.Now().Add(Patience))
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { conn.Close() })
	return conn
}

// ReadResponse reads one answer.
func ReadResponse(tb testing.TB, conn net.Conn) Response {
	tb.Helper()
	answer, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		tb.Fatalf("no answer: %v", err)
	}
	defer answer.Body.Close()
	body, _ := io.ReadAll(answer.Body) // net/http's own refusals end with the connection
	return Response{answer.StatusCode, answer.Header, string(body)}
}
