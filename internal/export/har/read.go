package har

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize/english"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

// ErrNotHAR is the error for a file that has no log.entries.
var ErrNotHAR = errors.New("it is not a HAR file, as it has no log.entries with requests")

// Archive is the webhooks in a file.
type Archive struct {
	Webhooks    []Webhook
	NotWebhooks int
	BodyMissing int // webhooks whose body was left out or cut short
}

// Webhook is an entry that can be sent again. It holds no host, cookie or credential.
type Webhook struct {
	delivery.Request
	Entry  int  // its place in the file, from 1
	Failed bool // fizztap exported it, and it had failed verification
	// Damaged means that its body holds U+FFFD, which the program that saved it probably wrote in place of other bytes.
	Damaged bool
}

// Skipped says how many entries are left out and why, or is empty.
func (a Archive) Skipped() string {
	var counts []string
	if a.NotWebhooks > 0 {
		const one, many = "entry that is not a webhook", "entries that are not webhooks"
		counts = append(counts, english.Plural(a.NotWebhooks, one, many))
	}
	if a.BodyMissing > 0 {
		webhooks := english.Plural(a.BodyMissing, "webhook", "webhooks")
		counts = append(counts, webhooks+" whose body the file does not hold whole")
	}
	if counts == nil {
		return ""
	}
	return "skipped " + strings.Join(counts, ", and ")
}

// readEntry is an entry as it is read. It leaves out the response, which is most of a browser's file.
type readEntry struct {
	Request request `json:"request"`
	Stored  *stored `json:"_fizztap"`

	sentAsWebhook bool // it went to an address that takes only webhooks, so there is no need to guess
}

// Read finds the webhooks in an archive. It reads one entry at a time, and keeps only the webhooks in memory.
func Read(senders sender.Table, file io.Reader) (Archive, error) {
	// Fiddler starts with a byte-order mark, and PowerShell's > writes UTF-16.
	decoder := json.NewDecoder(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	if !enter(decoder, "log") || !enter(decoder, "entries") || !opens(decoder, '[') {
		return Archive{}, ErrNotHAR
	}
	var archive Archive
	n, hasRequests := 1, false
	for ; decoder.More(); n++ {
		var e readEntry
		if err := decoder.Decode(&e); err != nil {
			return Archive{}, entryError(n, err)
		}
		archive.add(senders, n, e)
		hasRequests = hasRequests || e.Request.URL != ""
	}
	if n > 1 && !hasRequests { // a webhook about a log can have log.entries too
		return Archive{}, ErrNotHAR
	}
	if _, err := decoder.Token(); err != nil {
		return Archive{}, entryError(n, err)
	}
	return archive, nil
}

func entryError(n int, err error) error {
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("it ends in the middle of entry %d: export it again", n)
	case errors.Is(err, errNotUTF8):
		return fmt.Errorf("entry %d: %w", n, err)
	}
	return fmt.Errorf("entry %d cannot be read (%w): fix it, or export the file again", n, err)
}

func opens(decoder *json.Decoder, bracket json.Delim) bool {
	token, err := decoder.Token()
	return err == nil && token == bracket
}

// enter opens an object and reads up to the value of a key.
func enter(decoder *json.Decoder, key string) bool {
	if !opens(decoder, '{') {
		return false
	}
	for decoder.More() {
		token, err := decoder.Token()
		if token == key {
			return true
		}
		if err != nil || decoder.Decode(new(none)) != nil {
			return false
		}
	}
	return false
}
