package cli

import (
	"errors"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// byteSize is a flag such as 25MiB.
type byteSize int64

func (s *byteSize) String() string {
	return strings.Replace(strings.ReplaceAll(humanize.IBytes(uint64(*s)), " ", ""), ".0", "", 1)
}
func (s *byteSize) Type() string { return "size" }

func (s *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size == 0 || size > math.MaxInt64/4 {
		return errors.New("write a size such as 500KB, 25MiB or 4GiB")
	}
	*s = byteSize(size)
	return nil
}
