// Package appanswer reads what the user's app answered: it undoes compression, and names the likely cause of a refusal.
package appanswer

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"io"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// Decompress returns the first limit bytes of a body, uncompressed. A stream
// that was cut gives what can be read of it, and an unreadable one gives itself.
func Decompress(header http.Header, body []byte, limit int) []byte {
	encoding := strings.ToLower(strings.TrimSpace(header.Get("Content-Encoding")))
	if payload.IsGzip(body) {
		encoding = "gzip"
	}
	if reader, err := open(encoding, body); err == nil {
		defer reader.Close()
		if plain, _ := io.ReadAll(io.LimitReader(reader, int64(limit))); len(plain) > 0 {
			return plain
		}
	}
	return body[:min(len(body), limit)]
}

func open(encoding string, body []byte) (io.ReadCloser, error) {
	packed := bytes.NewReader(body)
	switch encoding {
	case "gzip":
		return gzip.NewReader(packed)
	case "deflate": // it should have zlib's wrapper, which some servers leave out
		if wrapped, err := zlib.NewReader(packed); err == nil {
			return wrapped, nil
		}
		return flate.NewReader(bytes.NewReader(body)), nil
	case "br":
		return io.NopCloser(brotli.NewReader(packed)), nil
	case "zstd":
		const largestWindow = 8 << 20 // what HTTP allows
		decoder, err := zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow))
		if err != nil {
			return nil, err
		}
		return decoder.IOReadCloser(), nil
	}
	return nil, errors.ErrUnsupported
}

// Read makes a stored answer readable. Format 1 of history kept answers compressed.
func Read(o delivery.Outcome) payload.Payload {
	const limit = 64 << 10
	body := o.Body
	if !utf8.Valid(body) {
		body = Decompress(o.Header, body, limit)
	}
	if payload.IsGzip(body) { // compressed twice, and nothing has bounded it
		return payload.Payload{Kind: payload.Binary}
	}
	return payload.Decode(o.Header, body)
}
