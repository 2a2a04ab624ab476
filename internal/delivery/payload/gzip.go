package payload

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
)

// MaxSize is the most that a body may be allowed to hold. SQLite stores no value over 1 GB.
const MaxSize = 512 << 20

var errUnpacksTooLarge = errors.New("it unpacks to more than the size limit")

// IsGzip goes by the content, because relays add and drop Content-Encoding.
func IsGzip(body []byte) bool { return bytes.HasPrefix(body, []byte{0x1f, 0x8b, 8}) }

// UnpackedSize measures a gzip body without holding it, and stops just past
// limit. A damaged stream counts for as much as could be read.
func UnpackedSize(body []byte, limit int64) int64 {
	r, err := gzip.NewReader(bytes.NewReader(body))
	if err != nil {
		return 0
	}
	n, _ := io.Copy(io.Discard, io.LimitReader(r, limit+1))
	return n
}

// Gunzip unpacks a body. It measures first, so that it allocates once and never for a bomb.
func Gunzip(body []byte) ([]byte, error) {
	if !IsGzip(body) {
		return nil, gzip.ErrHeader
	}
	size := UnpackedSize(body, MaxSize)
	if size > MaxSize {
		return nil, errUnpacksTooLarge
	}
	r, err := gzip.NewReader(bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	plain := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = plain.ReadFrom(r)
	return plain.Bytes(), err
}
