package edit

import (
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestSetKeepsWhatIsAroundTheValue(t *testing.T) {
	beforeAFile := func(document string) string {
		return "--b\r\nContent-Disposition: form-data; name=payload\r\n\r\n" + document +
			"\r\n--b\r\nContent-Disposition: form-data; name=f; filename=f.jpg\r\n\r\n\xff\xd8\x00\r\n--b--\r\n"
	}
	for _, c := range []struct{ body, path, value, want string }{
		{`{"labels":{"needs review":false}}`, `.labels["needs review"]`, "true", `{"labels":{"needs review":true}}`},
		{`{"Message":"{\"n\":\"1\"}"}`, "Message.n", "2", `{"Message":"{\"n\":\"2\"}"}`},
		{`{"Message":"{\"n\":1}"}`, "Message", `{"m":2}`, `{"Message":"{\"m\":2}"}`},
		{`{"data":"eyJ4IjoxfQ=="}`, "data", `{"x":7}`, `{"data":"eyJ4Ijo3fQ=="}`},
		{"a=1&payload=%7B%7D&b=2", "n", "1", "a=1&payload=%7B%22n%22%3A1%7D&b=2"},
		{beforeAFile(`{"n":1}`), "n", "2", beforeAFile(`{"n":2}`)},
	} {
		m := sender.BuiltIn().Read(delivery.Request{Header: http.Header{}, Body: []byte(c.body)})
		edited, err := Set(m, c.path, c.value)
		if err != nil {
			t.Fatal(err)
		}
		if string(edited.Body) != c.want || !Has(edited, c.path) {
			t.Errorf("%s=%s gave %s", c.path, c.value, edited.Body)
		}
	}
}

func TestNewTextKeepsEveryParameterButAnotherCharset(t *testing.T) {
	for contentType, want := range map[string]string{
		"multipart/form-data; boundary=b":             "multipart/form-data; boundary=b",
		"application/json; charset=UTF-8":             "application/json; charset=UTF-8",
		`application/json; charset=latin1; version=2`: "application/json; version=2",
	} {
		m := sender.BuiltIn().Read(delivery.Request{Header: http.Header{"Content-Type": {contentType}}})
		if got := WithText(m, "{}").Header.Get("Content-Type"); got != want {
			t.Errorf("%s became %s", contentType, got)
		}
	}
}
