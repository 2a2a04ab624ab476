package payload

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
)

const (
	textPart = "--x\r\nContent-Disposition: form-data; name=\"subject\"\r\n\r\nCafé\r\n"
	filePart = "--x\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a/q3.png\"\r\n" +
		"Content-Type: image/png\r\n\r\n\x89PNG\x00\r\n"
	lastLine = "--x--\r\n"
	formData = "multipart/form-data; boundary=x"
)

func TestShapes(t *testing.T) {
	for _, c := range []struct {
		contentType, body string
		kind              Kind
		shape             Shape
	}{
		{"", `<order id="1"/>`, Text, XML},
		{"", `<?xml version="1.0"?><Body><p>x</p></Body>`, Text, XML},
		{"application/atom+xml", "\n<feed><a href='x'/></feed>", Text, XML},
		{"text/xml", "not XML", Text, Unshaped},
		{"", "<p>Hello</p>", HTML, Unshaped},
		{"text/html", "<b>Hello</b>", HTML, Unshaped},
		{"", "<ada@example.test> wrote", Text, Unshaped},
		{"", "{\"a\":\"<p>\"}\r\n\r\n{\"a\":2}", Text, JSONLines},
		{"", "{\"a\":NaN}\n{}", Text, JSONLines},
		{"", "[\n{}\n", Text, Unshaped},
		{"", "{\"a\":1}\n", JSON, Unshaped},
		{"", "{\n{\"a\":1}", Text, Unshaped},
		{formData, textPart + filePart + lastLine, Binary, Multipart},
		{"", textPart + lastLine, Text, Multipart},
		{formData, "A preamble\r\n" + textPart + lastLine, Text, Multipart},
		{formData, `{"a":1}`, JSON, Unshaped},
		{"", "--\nA signature", Text, Unshaped},
	} {
		if p := decode(c.contentType, c.body); p.Kind != c.kind || p.Shape != c.shape {
			t.Errorf("%q as %q is kind %d, shape %d", c.body, c.contentType, p.Kind, p.Shape)
		}
	}
}

func TestXMLNamesItsOwnEncoding(t *testing.T) {
	const document = `<?xml version="1.0" encoding="Shift_JIS"?><a>見出し</a>`
	if p := decode("text/xml", encoded(japanese.ShiftJIS, document)); p.Text != document || p.Guessed {
		t.Errorf("%+v", p)
	}
}

func TestBatch(t *testing.T) {
	for body, want := range map[string]Batch{
		`[]`: {}, ` [{"a":[1,2]},{}]`: {Events: 2}, `[1,[],{}]`: {Events: 1, Others: 2},
		"{}\n\n {}\r\n[]\n{\"cut": {Events: 2, Others: 1, Damaged: 1},
	} {
		if got, ok := decode("", body).Batch(); got != want || !ok {
			t.Errorf("%q gave %+v", body, got)
		}
	}
	if _, ok := decode("", `{"a":[{}]}`).Batch(); ok {
		t.Error("an object is no batch")
	}
}

func TestParts(t *testing.T) {
	const subject, file = `"subject" "" "" 5 "Café"`, `"file" "a/q3.png" "image/png" 5 ""`
	bomb := gzipped(strings.Repeat("0", 1000))
	for _, c := range []struct {
		body, failure string
		want          []string
	}{
		{textPart + filePart + lastLine, "", []string{subject, file}},
		{BOM + textPart + lastLine, "", []string{subject}},
		{gzipped(textPart + lastLine), "", []string{subject}},
		{strings.ReplaceAll(textPart+lastLine, "\r\n", "\n"), "", []string{subject}},
		{
			"--x\r\nContent-Type: text/plain; charset=latin1\r\n" +
				"Content-Transfer-Encoding: base64\r\n\r\nQ2Fm6Q==\r\n" + lastLine,
			"", []string{`"" "" "text/plain" 4 "Café"`},
		},
		{"--x\r\n\r\n" + bomb + "\r\n" + lastLine, "", []string{fmt.Sprintf(`"" "" "" %d ""`, len(bomb))}},
		{textPart + filePart, "closing boundary", []string{subject}},
		{textPart + filePart[:20], "closing boundary", []string{subject}},
		{textPart + "--x\r\nno colon\r\n\r\n\r\n" + lastLine, "part 2", []string{subject}},
		{textPart + "--x\r\nA: b\r\n", "closing boundary", []string{subject}},
	} {
		parts, err := decode(formData, c.body).Parts()
		var got []string
		for _, p := range parts {
			got = append(got, fmt.Sprintf("%q %q %q %d %q", p.Name, p.Filename, p.Type, p.Size, p.Content.Text))
		}
		if !slices.Equal(got, c.want) || (err == nil) != (c.failure == "") ||
			!strings.Contains(fmt.Sprint(err), c.failure) {
			t.Errorf("%q gave %v, %v", c.body, got, err)
		}
	}
	parts, err := decode(formData, strings.Repeat("--x\r\n\r\n\r\n", maxParts+1)+lastLine).Parts()
	if len(parts) != maxParts || err == nil {
		t.Errorf("read %d parts: %v", len(parts), err)
	}
}

func FuzzShapes(f *testing.F) {
	for _, seed := range []string{
		textPart + filePart + lastLine, "{}\n[1]\n{", "[{},1]", `<?xml encoding="latin1"?><a/>`,
	} {
		f.Add(formData, seed)
	}
	f.Fuzz(func(t *testing.T, contentType, body string) {
		p := decode(contentType, body)
		if batch, _ := p.Batch(); batch.Events > strings.Count(p.Text, "{") {
			t.Errorf("counted %+v", batch)
		}
		if parts, _ := p.Parts(); len(parts) > 0 && p.Shape != Multipart {
			t.Errorf("shape %d has parts", p.Shape)
		}
	})
}

func BenchmarkDecodeJSON(b *testing.B) {
	header := http.Header{"Content-Type": {"application/json"}}
	body := []byte(`{"items":[` + strings.Repeat(`{"title":"Logo refresh","number":14},`, 50) + `{}]}`)
	for b.Loop() {
		Decode(header, body)
	}
}
