package har

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
)

// ErrNotRecords is the error for a file in none of the formats that ReadRecords knows.
var ErrNotRecords = errors.New("it holds no recorded requests")

// ReadRecords finds the webhooks in a file in one of the recordFormats. The file holds records or lists of them,
// one after another.
func ReadRecords(senders sender.Table, content []byte) (Archive, error) {
	file, _, _ := payload.ToUTF8(content, "")
	if heading, _, _ := strings.Cut(file, "\n"); isWebhookSiteCSV(heading) {
		return Archive{}, errors.New("it looks like a CSV export from webhook.site, which cannot be sent: " +
			"save https://webhook.site/token/TOKEN/requests instead")
	}
	values, cut := splitValues(file)
	found := slices.IndexFunc(recordFormats, func(f recordFormat) bool { return len(values) > 0 && f.holds(values[0]) })
	switch {
	case found < 0:
		return Archive{}, ErrNotRecords
	case payload.Decode(nil, content).Guessed:
		return Archive{}, errNotUTF8
	}
	format := recordFormats[found]
	var records []gjson.Result
	for _, value := range values {
		records = append(records, format.recordsIn(value)...)
	}
	if cut != nil {
		return Archive{}, entryError(len(records)+1, cut)
	}
	var archive Archive
	for i, record := range records {
		if !hasKeys(record, format.keys) {
			return Archive{}, fmt.Errorf("it starts as %s, but entry %d is something else: remove it", format.name, i+1)
		}
		e, err := format.entry(record)
		if err != nil {
			return Archive{}, fmt.Errorf("it is %s, but entry %d %w", format.name, i+1, err)
		}
		archive.add(senders, i+1, e)
	}
	return archive, nil
}

// splitValues returns the JSON values in a text, up to any error.
func splitValues(text string) (values []gjson.Result, err error) {
	for decoder := json.NewDecoder(strings.NewReader(text)); ; {
		var raw json.RawMessage
		if err := decoder.Decode(&raw); errors.Is(err, io.EOF) {
			return values, nil
		} else if err != nil {
			return values, err
		}
		values = append(values, gjson.ParseBytes(raw))
	}
}

// holds reports whether a value is a record in this format, or a list of them.
func (f recordFormat) holds(value gjson.Result) bool {
	if records := f.recordsIn(value); len(records) > 0 {
		return hasKeys(records[0], f.keys)
	}
	return value.IsObject() // an empty list that has this format's keys
}

func (f recordFormat) recordsIn(value gjson.Result) []gjson.Result {
	if len(f.listKeys) > 0 && hasKeys(value, f.listKeys) && value.Get(f.listKeys[0]).IsArray() {
		value = value.Get(f.listKeys[0])
	}
	return value.Array() // of a single record, a list of one
}

func hasKeys(value gjson.Result, keys []string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool { return !value.Get(key).Exists() })
}
