package receiver

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

const (
	// freeBytes of each body need no share of the budget, so a usual delivery never waits for one.
	freeBytes = 16 << 10
	// Once this much of a body has arrived, its Content-Length is believed.
	largeBody = 1 << 20
)

var errTooLarge = errors.New("the body is over the limit")

// readBody takes memory as bytes arrive, so that a promise of 25 MiB holds nothing.
func (r *Receiver) readBody(req *http.Request, memory *hold) ([]byte, error) {
	limit, declared := r.config.MaxBody, req.ContentLength
	if declared > limit {
		return nil, errTooLarge
	}
	most := limit + 1 // the extra byte shows that a body of unknown length goes past the limit
	if declared >= 0 {
		most = declared
	}
	body := make([]byte, 0, min(most, freeBytes))
	for int64(len(body)) < most {
		if len(body) == cap(body) {
			next := nextSize(int64(cap(body)), declared, most)
			if err := memory.grow(next, max(declared, next)); err != nil {
				return nil, err
			}
			body = append(make([]byte, 0, next), body...)
		}
		n, err := req.Body.Read(body[len(body):cap(body)])
		body = body[:len(body)+n]
		if memory.progressed() {
			return nil, errBusy
		}
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	if int64(len(body)) > limit {
		return nil, errTooLarge
	}
	if memory.arrived() {
		return nil, errBusy
	}
	return body, r.allowUnpacking(body, memory)
}

func nextSize(size, declared, most int64) int64 {
	switch {
	case size < largeBody:
		return min(4*size, most)
	case declared >= 0:
		return declared
	}
	return min(2*size, most)
}

// allowUnpacking measures a gzip body without holding it, and takes the memory that describing it will use.
func (r *Receiver) allowUnpacking(body []byte, memory *hold) error {
	if !payload.IsGzip(body) {
		return nil
	}
	limit := r.config.MaxBody
	size := payload.UnpackedSize(body, min(limit, largeBody))
	if size > largeBody {
		if !r.unpacking.take(r.limits.memoryWait) {
			return errBusy
		}
		size = payload.UnpackedSize(body, limit)
		r.unpacking.leave()
	}
	if size > limit {
		return fmt.Errorf("once unpacked, %w", errTooLarge)
	}
	total := int64(cap(body)) + size
	return memory.grow(total, total)
}
