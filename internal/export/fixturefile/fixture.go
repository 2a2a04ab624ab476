// Package fixturefile reads and writes the two files of a fixture. Package fixtures is its public API.
package fixturefile

import (
	"net/http"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

// Fixture is one request. Its fields are those of fixtures.Fixture.
type Fixture struct {
	Method string
	Path   string
	Header http.Header
	Body   []byte
	Secret string
}

const formatVersion = 1

// MetaSuffix ends the name of the file that holds a fixture's method, path and headers.
const MetaSuffix = ".meta.json"

// meta is the JSON of a meta file.
type meta struct {
	Version int               `json:"version"`
	Method  string            `json:"method"`
	Path    string            `json:"path"`
	Secret  string            `json:"secret"`
	Headers map[string]string `json:"headers"`
}

var bodySuffixes = []string{".json", ".html", ".form", ".txt", ".bin"}

// Message recognises the fixture's sender, and reports whether its signature still matches.
func (f Fixture) Message(senders sender.Table) (m *sender.Message, intact bool) {
	r := delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body}
	m, intact = senders.ReadSigned(r, f.Secret)
	if host := f.Header.Get("Host"); host != "" {
		m = m.SentTo(func(path string) string { return "https://" + host + path })
	}
	return m, intact
}
