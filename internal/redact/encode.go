package redact

import (
	"bytes"
	"compress/gzip"
	"errors"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// encodeLike gives text the encoding and compression that the request's body has.
func encodeLike(r delivery.Request, text string) (body []byte, err error) {
	original := r.Body
	if payload.IsGzip(original) {
		if original, err = payload.Gunzip(original); err != nil {
			return nil, err
		}
	}
	body = []byte(text)
	if bytes.HasPrefix(original, []byte(payload.BOM)) {
		body = []byte(payload.BOM + text)
	} else if enc, _ := payload.Encoding(original, payload.Charset(r.Header)); enc != nil {
		body, err = enc.NewEncoder().Bytes(body)
	}
	if err != nil || !payload.IsGzip(r.Body) {
		return body, err
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(body)
	err = errors.Join(err, w.Close())
	return packed.Bytes(), err
}
