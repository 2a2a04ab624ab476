package sender

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/sender/gist"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// maxListed is the most facts in an Overview, and the most names in a list.
const maxListed = 200

// Overview is what a delivery's detail pane shows under its summary.
type Overview struct {
	Facts    []Fact
	Sections []Section
	Changes  []gist.Change // as the payload itself gives them
	// State is the card as this payload has it, to compare with an earlier one.
	// It holds only the fields that the payload's shape includes.
	State []Field
}

// Fact is one labelled value: a text, or else a time.
type Fact struct {
	Label  string
	Value  string
	Colour string // a Fizzy colour's name
	Time   time.Time
}

// Section is a longer text.
type Section struct {
	Heading string
	Format  Format
	Content string
}

// Format says how to read a section's content.
type Format int

// The formats.
const (
	PlainText Format = iota
	RichText
	JSONText
	Markdown
)

// Field is one part of a card's state: a single value, or a set of them.
type Field struct {
	Name    string
	Values  []string
	IsSet   bool
	Partial bool // the sender left some of the set out
}

// Overview returns the details of the event.
func (m *Message) Overview() Overview { return m.Sender.reader.overview(m) }

func (o *Overview) fact(label, value string) {
	if value != "" {
		fact := Fact{Label: wording.CutBytes(label, maxLabel), Value: wording.CutBytes(value, maxSummary)}
		o.Facts = append(o.Facts, fact)
	}
}

// moment adds a time. A time with no zone cannot be converted to local time, so it is shown as written.
func (o *Overview) moment(label, value string) {
	if t, err := time.Parse(time.RFC3339, value); err == nil {
		o.Facts = append(o.Facts, Fact{Label: wording.CutBytes(label, maxLabel), Time: t})
	} else if t, err := time.Parse("2006-01-02T15:04:05", value); err == nil {
		o.fact(label, t.Format(time.DateTime)+" (no zone given)")
	} else {
		o.fact(label, value)
	}
}

func (o *Overview) section(heading string, format Format, content string) {
	if strings.TrimSpace(content) != "" {
		o.Sections = append(o.Sections, Section{heading, format, content})
	}
}

// prose adds the HTML form of a text, or else its plain form.
func (o *Overview) prose(heading, html, plain string) {
	if strings.TrimSpace(html) != "" {
		o.section(heading, RichText, html)
	} else {
		o.section(heading, PlainText, plain)
	}
}

// track adds a field to the state, if the payload has it at all.
func (o *Overview) track(name string, v gjson.Result) {
	switch {
	case !v.Exists():
	case v.IsArray():
		o.State = append(o.State, Field{Name: name, Values: namesOf(v), IsSet: true})
	case v.IsBool():
		o.State = append(o.State, Field{Name: name, Values: []string{yesNo(v.Bool())}})
	default:
		o.trackValue(name, nameOf(v))
	}
}

func (o *Overview) trackValue(name, value string) {
	o.State = append(o.State, Field{Name: name, Values: []string{wording.CutBytes(value, maxTitle)}})
}

func namesOf(list gjson.Result) []string {
	var names []string
	if list.IsArray() {
		list.ForEach(func(_, item gjson.Result) bool {
			names = append(names, wording.CutBytes(nameOf(item), maxLabel))
			return len(names) < maxListed
		})
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

func yesNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}

// unixTime matches the name and value of a field that is a time in seconds, or in milliseconds.
var unixTime = regexp.MustCompile(`^[^=]*(?:created|_at|At|_time|[dD]ate|_end|_start|imestamp)=(1\d{9})(\d{3})?$`)

// field adds a value whose meaning is not known.
func (o *Overview) field(name, value string) {
	if match := unixTime.FindStringSubmatch(name + "=" + value); match != nil {
		seconds, _ := strconv.ParseInt(match[1], 10, 64) // it is ten digits
		value = time.Unix(seconds, 0).UTC().Format(time.RFC3339)
	}
	o.moment(name, value)
}
