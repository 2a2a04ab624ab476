package history

import (
	"bytes"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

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

func decodeBatch(encoded string) (batch []delivery.BatchEvent, err error) {
	if encoded != "" && json.Unmarshal([]byte(encoded), &batch) != nil {
		return nil, ErrDamaged
	}
	return batch, nil
}

// encodeBatch returns a batch as it is stored, and the OtherActions of its row.
func encodeBatch(d *delivery.Delivery) (encoded, otherActions string) {
	if len(d.Batch) == 0 {
		return "", ""
	}
	var actions []string
	for _, event := range d.Batch {
		if event.Action != d.Action {
			actions = append(actions, strings.ReplaceAll(event.Action, "\n", " "))
		}
	}
	slices.Sort(actions)
	asJSON, _ := json.Marshal(d.Batch) // strings always encode
	return string(asJSON), strings.Join(slices.Compact(actions), "\n")
}
