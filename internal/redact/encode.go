package redact

import (
	"bytes"
	"compress/gzip"
	"errors"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
)

// encodeLike gives text the encoding and compression that a message's body has.
func encodeLike(m *sender.Message, text string) (body []byte, err error) {
	original := m.Body
	if payload.IsGzip(original) {
		if original, err = payload.Gunzip(original); err != nil {
			return nil, err
		}
	}
	body = []byte(text)
	isMultipart := m.Payload.Shape == payload.Multipart // its source was never decoded
	if bytes.HasPrefix(original, []byte(payload.BOM)) {
		body = []byte(payload.BOM + text)
	} else if enc, _ := payload.Encoding(original, payload.Charset(m.Header)); enc != nil && !isMultipart {
		body, err = enc.NewEncoder().Bytes(body)
	}
	if err != nil || !payload.IsGzip(m.Body) {
		return body, err
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(body)
	err = errors.Join(err, w.Close())
	return packed.Bytes(), err
}
