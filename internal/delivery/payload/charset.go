package payload

import (
	"bytes"
	"regexp"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// BOM is UTF-8's byte-order mark.
const BOM = "\xef\xbb\xbf"

const (
	guessedUTF8   = "UTF-8 (a guess: some bytes are not valid in it)"
	guessedLatin1 = "Latin-1 (a guess: the bytes are not UTF-8 and name no other charset)"
)

var xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)`)

// ToUTF8 decodes text by its byte-order mark, its content or the declared
// charset, in that order. It names the encoding unless that was plain UTF-8,
// and ok is false for data that is not text. The result may share memory with
// data, which must not change afterwards.
func ToUTF8(data []byte, declared string) (text, name string, ok bool) {
	if rest, marked := bytes.CutPrefix(data, []byte(BOM)); marked {
		return view(rest), "UTF-8 with a byte-order mark", true
	}
	enc, name := Encoding(data, declared)
	if enc != nil {
		decoded, err := enc.NewDecoder().Bytes(data)
		if err != nil {
			return "", "", false
		}
		data = decoded
	}
	if looksBinary(data, enc != nil) {
		return "", "", false
	}
	return view(data), name, true
}

// Encoding returns the encoding that data is in, or nil for UTF-8.
func Encoding(data []byte, declared string) (enc encoding.Encoding, name string) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	wide := len(data) >= 4 && len(data)%2 == 0
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM), "UTF-32"
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM), "UTF-32"
	case starts("\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM), "UTF-16"
	case starts("\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM), "UTF-16"
	case wide && data[0] != 0 && data[1] == 0 && data[2] != 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case wide && data[0] == 0 && data[1] != 0 && data[2] == 0 && data[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	case utf8.Valid(data):
		return nil, ""
	}
	if match := xmlEncoding.FindSubmatch(data[:min(len(data), 128)]); declared == "" && match != nil {
		declared = string(match[1])
	}
	if enc, err := htmlindex.Get(declared); err == nil && enc != unicode.UTF8 {
		return enc, declared
	}
	if mostlyUTF8(data) {
		return nil, guessedUTF8
	}
	return charmap.Windows1252, guessedLatin1
}

// mostlyUTF8 tells UTF-8 with a stray byte from Latin-1, which almost never forms a valid sequence.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		data = data[size:]
	}
	return balance >= 0
}

// looksBinary is stricter after a decoder has run, since a decoder makes letters of any bytes.
func looksBinary(text []byte, decoded bool) bool {
	head := text[:min(len(text), 1024)]
	if bytes.IndexByte(head, 0) >= 0 {
		return true
	}
	if !decoded && utf8.Valid(text) {
		return false
	}
	controls := 0
	for _, c := range head {
		if c < ' ' && c != '\t' && c != '\n' && c != '\r' && c != 0x1b {
			controls++
		}
	}
	return controls*50 > len(head)
}

// view returns data as a string without copying it, since a body can be 25 MiB.
func view(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }
