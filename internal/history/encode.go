package history

import (
	"bytes"
	"encoding/json"
	"net/http"

	"github.com/fizztap/fizztap/internal/delivery"
)

// encodeHeader writes lines, not JSON, which would replace bytes that are not
// UTF-8. HTTP allows no line end in a header and no colon in its name.
func encodeHeader(h http.Header) []byte {
	lines := make([]byte, 0, 512)
	for name, values := range h {
		for _, value := range values {
			lines = append(append(append(append(lines, name...), ": "...), value...), '\n')
		}
	}
	return lines
}

func decodeHeader(lines []byte) http.Header {
	h := http.Header{}
	for line := range bytes.Lines(lines) {
		name, value, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte(": "))
		h[string(name)] = append(h[string(name)], string(value))
	}
	return h
}

func encodeDiagnosis(d delivery.Diagnosis) string {
	encoded, _ := json.Marshal(d) // it holds only strings
	return string(encoded)
}
