package appanswer

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestCause(t *testing.T) {
	for _, c := range []struct {
		status               int
		location, body, want string
	}{
		{200, "", "Blocked host", ""},
		{500, "", "CSRF token", ""},
		{401, "", "", ""},
		{403, "", "bad signature", ""},
		{302, "/login", "", "redirects to /login"},
		{301, "https://app.test/in", "", "X-Forwarded-Proto"},
		{403, "", "<h1>Blocked hosts: a.test</h1>", "config.hosts"},
		{403, "", "Host not permitted", "config.hosts"},
		{400, "", "DisallowedHost at /in", "config.hosts"},
		{403, "", "CSRF verification failed.", "skip_forgery_protection"},
		{403, "", "", "a blocked host"},
		{404, "", "CSRF token", "no route for this request to /in:"},
		{422, "", "", "CSRF"},
		{400, "", "Client sent an HTTP request to an HTTPS server.", "https://"},
	} {
		got := Cause(delivery.Outcome{Status: c.status, URL: "http://app.test/in?a=1",
			Header: http.Header{"Location": {c.location}}, Body: []byte(c.body)})
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%d %q gives %q, want %q", c.status, c.body, got, c.want)
		}
	}
}

func TestDecompressStopsAtItsLimit(t *testing.T) {
	for _, c := range []struct {
		encoding string
		writer   func(io.Writer) io.WriteCloser
	}{
		{"", func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) }},
		{"deflate", func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) }},
		{"Deflate", func(w io.Writer) io.WriteCloser { f, _ := flate.NewWriter(w, 1); return f }},
		{"br", func(w io.Writer) io.WriteCloser { return brotli.NewWriter(w) }},
		{"zstd", func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z }},
	} {
		var packed bytes.Buffer
		w := c.writer(&packed)
		if _, err := w.Write(bytes.Repeat([]byte("oops "), 100_000)); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		if got := Decompress(http.Header{"Content-Encoding": {c.encoding}}, packed.Bytes(),
			9); string(got) != "oops oops" {
			t.Errorf("%q gives %.40q", c.encoding, got)
		}
	}
	if got := Decompress(http.Header{"Content-Encoding": {"gzip"}}, []byte("not gzip"), 99); string(got) != "not gzip" {
		t.Errorf("a mislabelled body gives %q", got)
	}
}

func FuzzDecompress(f *testing.F) {
	var packed bytes.Buffer
	for encoding, pack := range map[string]func(io.Writer) io.WriteCloser{
		"gzip":    func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) },
		"deflate": func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) },
		"br":      func(w io.Writer) io.WriteCloser { return brotli.NewWriter(w) },
		"zstd":    func(w io.Writer) io.WriteCloser { encoder, _ := zstd.NewWriter(w); return encoder },
	} {
		packed.Reset()
		w := pack(&packed)
		if _, err := io.WriteString(w, strings.Repeat("<p>Blocked host</p>", 100)); err != nil || w.Close() != nil {
			f.Fatal("cannot make a sample in ", encoding)
		}
		f.Add(encoding, bytes.Clone(packed.Bytes()))
	}
	f.Fuzz(func(t *testing.T, encoding string, body []byte) {
		const limit = 1000
		header, before := http.Header{"Content-Encoding": {encoding}}, bytes.Clone(body)
		plain := Decompress(header, body, limit)
		if len(plain) > limit || (len(plain) == 0) != (len(body) == 0) || !bytes.Equal(body, before) {
			t.Errorf("%q in %q gave %q", before, encoding, plain)
		}
		Read(delivery.Outcome{Header: header, Body: body})
	})
}
