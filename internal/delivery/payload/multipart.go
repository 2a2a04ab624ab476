package payload

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"regexp"
	"strings"
)

const maxParts = 10_000

// Part is one part of a multipart body.
type Part struct {
	Name     string // the form's field
	Filename string // as it was sent, folders and all
	Type     string // the declared media type, if any
	Size     int    // in bytes, with any transfer encoding undone
	// Content is the part made readable. It is Binary for every file.
	Content Payload
}

var firstBoundary = regexp.MustCompile(`(?i)^\s*--(\S[^\r\n]{0,69})\r?\ncontent-[a-z-]+:`)

// findBoundary returns the boundary of a multipart body, or "". The body's own
// first line comes before the declared one, as a relay or a file may have lost that.
func findBoundary(body []byte, mediaType, declared string) string {
	head := body[:min(len(body), 256)]
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte("--")) {
		if match := firstBoundary.FindSubmatch(head); match != nil {
			return strings.TrimSpace(string(match[1]))
		}
	}
	if strings.HasPrefix(mediaType, "multipart/") && bytes.Contains(body, []byte("--"+declared)) {
		return declared
	}
	return ""
}

// Parts reads a [Multipart] body. With an error come the parts before the damage.
func (p Payload) Parts() ([]Part, error) {
	var parts []Part
	reader := multipart.NewReader(bytes.NewReader(p.multipart), p.boundary)
	for {
		next, err := reader.NextPart()
		switch {
		// Only a bare EOF is the closing boundary, or the end of a part's headers.
		case err == io.EOF && bytes.Contains(p.multipart, []byte("--"+p.boundary+"--")): //nolint:errorlint
			return parts, nil
		case err != nil:
			return parts, damagedPart(len(parts)+1, err)
		case len(parts) == maxParts:
			return parts, fmt.Errorf("it has more than %d parts", maxParts)
		}
		part, err := readPart(next)
		if err != nil {
			return parts, damagedPart(len(parts)+1, err)
		}
		parts = append(parts, part)
	}
}

func damagedPart(number int, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("it ends before its closing boundary")
	}
	return fmt.Errorf("part %d is damaged: %.200s", number, err.Error())
}

func readPart(source *multipart.Part) (Part, error) {
	var reader io.Reader = source
	if strings.EqualFold(source.Header.Get("Content-Transfer-Encoding"), "base64") {
		reader = base64.NewDecoder(base64.StdEncoding, source)
	}
	data, err := io.ReadAll(reader)
	if err != nil {
		return Part{}, err
	}
	header := http.Header(source.Header)
	mediaType, typeParams := contentType(header)
	_, disposition, _ := mime.ParseMediaType(header.Get("Content-Disposition"))
	part := Part{
		Name: disposition["name"], Filename: cmp.Or(disposition["filename"], typeParams["name"]),
		Type: mediaType, Size: len(data), Content: Payload{Kind: Binary},
	}
	// Nothing has bounded what a part unpacks to.
	if part.Filename == "" && !IsGzip(data) {
		part.Content = Decode(header, data)
	}
	return part, nil
}
