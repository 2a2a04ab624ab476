package payload

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/quotedprintable"
	"net/http"
	"net/textproto"
	"regexp"
	"slices"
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

// multipart is a body split at its boundary. mime/multipart cannot do that job, as it gives no offsets.
type multipart struct {
	text, boundary string
	fields         []Field
	err            error // the first damage
	intact         int   // how many fields come before it
}

var errNotClosed = errors.New("it ends before its closing boundary")

// splitMultipart reads on past damage, so that redaction sees every field.
func splitMultipart(text, boundary string) *multipart {
	m := &multipart{text: text, boundary: boundary}
	start, content, isLast := m.nextBoundary(0)
	for start < len(text) && !isLast {
		if len(m.fields) == maxParts {
			m.damaged(fmt.Errorf("it has more than %d parts", maxParts))
			return m
		}
		next, nextContent, nextIsLast := m.nextBoundary(content)
		m.addPart(start, content, next)
		start, content, isLast = next, nextContent, nextIsLast
	}
	m.damaged(nil)
	if !isLast {
		m.damaged(errNotClosed)
	}
	return m
}

func (m *multipart) damaged(err error) {
	if m.err == nil {
		m.err, m.intact = err, len(m.fields)
	}
}

// nextBoundary returns the start and the end of the next line that is a boundary, or else the end of the text.
func (m *multipart) nextBoundary(from int) (start, end int, isLast bool) {
	end = from
	for line := range strings.Lines(m.text[from:]) {
		start, end = end, end+len(line)
		if !strings.HasPrefix(line, "--") || !strings.HasPrefix(line[2:], m.boundary) {
			continue
		}
		if rest := strings.TrimSpace(line[2+len(m.boundary):]); rest == "" || rest == "--" {
			return start, end, rest == "--"
		}
	}
	return end, end, false
}

var blankLine = regexp.MustCompile(`(?m)^\r?\n`)

// addPart reads the part whose boundary is at start, whose headers are at content, and which ends at next.
func (m *multipart) addPart(start, content, next int) {
	const mostHeaderBytes = 16 << 10
	valueStart := content
	if blank := blankLine.FindStringIndex(m.text[content:min(next, content+mostHeaderBytes)]); blank != nil {
		valueStart += blank[1]
	}
	header, err := readPartHeader(m.text[content:valueStart])
	switch {
	case next == len(m.text):
		m.damaged(errNotClosed)
	case err != nil:
		m.damaged(damagedPart(len(m.fields)+1, err))
	}
	_, typeParams := contentType(header)
	_, disposition, _ := mime.ParseMediaType(header.Get("Content-Disposition"))
	raw := strings.TrimSuffix(strings.TrimSuffix(m.text[valueStart:next], "\n"), "\r")
	m.fields = append(m.fields, Field{
		Name: disposition["name"], Filename: cmp.Or(disposition["filename"], typeParams["name"]),
		Raw: raw, HasValue: true, Start: start, ValueStart: valueStart, End: valueStart + len(raw),
		header: header, next: next,
	})
}

func readPartHeader(text string) (http.Header, error) {
	header, err := textproto.NewReader(bufio.NewReaderSize(strings.NewReader(text), len(text))).ReadMIMEHeader()
	if errors.Is(err, io.EOF) {
		err = errors.New("its headers do not end")
	}
	if header == nil {
		return http.Header{}, err
	}
	return http.Header(header), err
}

func damagedPart(number int, err error) error {
	return fmt.Errorf("part %d is damaged: %.200s", number, err.Error())
}

// Parts reads a [Multipart] body. With an error come the parts before the damage.
func (p Payload) Parts() ([]Part, error) {
	if p.Shape != Multipart {
		return nil, nil
	}
	var parts []Part
	for _, field := range p.multipart.fields[:p.multipart.intact] {
		part, err := field.part()
		if err != nil {
			return parts, damagedPart(len(parts)+1, err)
		}
		parts = append(parts, part)
	}
	return parts, p.multipart.err
}

// TransferEncoding returns a part's Content-Transfer-Encoding, in lower case.
func (f Field) TransferEncoding() string {
	return strings.ToLower(f.header.Get("Content-Transfer-Encoding"))
}

func (f Field) part() (Part, error) {
	var reader io.Reader = strings.NewReader(f.Raw)
	switch f.TransferEncoding() {
	case "base64":
		reader = base64.NewDecoder(base64.StdEncoding, reader)
	case "quoted-printable":
		reader = quotedprintable.NewReader(reader)
	}
	data, err := io.ReadAll(reader)
	if err != nil {
		return Part{}, err
	}
	mediaType, _ := contentType(f.header)
	part := Part{Name: f.Name, Filename: f.Filename, Type: mediaType, Size: len(data), Content: Payload{Kind: Binary}}
	// Nothing has bounded what a part unpacks to.
	if part.Filename == "" && !IsGzip(data) {
		part.Content = Decode(f.header, data)
	}
	return part, nil
}

// with writes a whole new part where there is none, or where the old one has a transfer encoding.
func (m *multipart) with(name, value string) (string, error) {
	if m.err != nil || len(m.fields) == 0 || strings.Contains(value, "--"+m.boundary) {
		return "", errors.New("the multipart body is damaged or empty, or the value holds its boundary")
	}
	field, found := Find(slices.Values(m.fields), name)
	if !found {
		field.Start = m.fields[len(m.fields)-1].next
		field.next = field.Start
	} else if field.TransferEncoding() == "" && field.End < field.next {
		return m.text[:field.ValueStart] + value + m.text[field.End:], nil
	}
	disposition := mime.FormatMediaType("form-data", map[string]string{"name": name})
	part := "--" + m.boundary + "\r\nContent-Disposition: " + disposition + "\r\n\r\n" + value + "\r\n"
	return m.text[:field.Start] + part + m.text[field.next:], nil
}
