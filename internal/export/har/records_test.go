package har

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/sender"
)

// These records are made up, in each program's documented shape.
const (
	ownRecord = `{"seq":1,"received_at":"2026-01-02T03:04:05Z","method":"POST","provider":"github",` +
		`"path":"/in/[secret from A B]?a=1&key=x[secret from A B]","signature":"verified","body":"{\"a\": \"é\"}",` +
		`"headers":{"X-Github-Event":["star"],"Cookie":["[masked]"],"X-Tenant":["t [secret from A B]"]}}`
	gitHubRecord = `{"id":1,"guid":"g","delivered_at":"2026-01-02T03:04:05Z","redelivery":false,` +
		`"url":"https://a.test/in","request":{"headers":{"X-GitHub-Event":"star","content-type":"application/json"},` +
		`"payload":{ "id": 12345678901234567890, "a": "b c" }}}`
	webhookSiteRecord = `{"uuid":"u","token_id":"t-1","method":"POST","url":"https://webhook.site/t-1/in?a=1",` +
		`"headers":{"content-length":["3"],"x-a":["1","2"]},"content":"a=b"}`
)

func ngrokRecord(body string) string {
	raw := "POST /in HTTP/1.1\r\nHost: a.test\r\nTransfer-Encoding: chunked\r\n\r\n" + body
	return `{"tunnel_name":"a","request":{"method":"POST","uri":"/in","headers":{"X-Github-Event":["star"]},` +
		`"raw":"` + base64.StdEncoding.EncodeToString([]byte(raw)) + `"}}`
}

func TestRecordsAreUnwrapped(t *testing.T) {
	const own = `POST /in?a=1 map[X-Github-Event:[star]] "{\"a\": \"é\"}"; `
	const missing = "skipped 1 webhook whose body the file does not hold whole"
	changed := func(record, old, with string) string { return strings.Replace(record, old, with, 1) }
	for _, c := range []struct{ file, want string }{
		{ownRecord, own},
		{"\ufeff" + ownRecord + "\r\n\r\n" + ownRecord + "\r\n", own + own},
		{"[\n" + ownRecord + ",\n" + ownRecord + "]", own + own},
		{changed(ownRecord, `"verified"`, `"invalid"`), "failed " + own},
		{
			changed(ownRecord, `"body":`, `"body_base64":"/wA=","x":`),
			`POST /in?a=1 map[X-Github-Event:[star]] "\xff\x00"; `,
		},
		{changed(ownRecord, `"signature":"verified",`, ""), missing},
		{
			gitHubRecord,
			`POST /in map[Content-Type:[application/json] X-Github-Event:[star]] ` +
				`"{\"id\":12345678901234567890,\"a\":\"b c\"}"; `,
		},
		{
			changed(gitHubRecord, "application/json", "application/x-www-form-urlencoded"),
			`POST /in map[Content-Type:[application/x-www-form-urlencoded] X-Github-Event:[star]] ` +
				`"payload=%7B%22id%22%3A12345678901234567890%2C%22a%22%3A%22b+c%22%7D"; `,
		},
		{
			`{"uri":"/api/requests/http","requests":[` + ngrokRecord("2\r\n\xff}\r\n0\r\n\r\n") + `]}`,
			`POST /in map[X-Github-Event:[star]] "\xff}"; `,
		},
		{ngrokRecord("9\r\ncut"), missing},
		{`{"uri":"/api/requests/http","requests":[]}`, ""},
		{`{"data":[` + webhookSiteRecord + `],"is_last_page":true}`, `POST /in?a=1 map[X-A:[1 2]] "a=b"; `},
		{changed(webhookSiteRecord, `"a=b"`, `""`), missing},
	} {
		archive, err := ReadRecords(sender.BuiltIn(), []byte(c.file))
		var got strings.Builder
		for _, w := range archive.Webhooks {
			if w.Failed {
				got.WriteString("failed ")
			}
			fmt.Fprintf(&got, "%s %s %v %q; ", w.Method, w.Path, w.Header, w.Body)
		}
		if got.WriteString(archive.Skipped()); err != nil || got.String() != c.want {
			t.Errorf("%s\n got %s (%v)\nwant %s", c.file, &got, err, c.want)
		}
	}
}

func TestRecordsThatCannotBeSentAreRefusedByName(t *testing.T) {
	for file, want := range map[string]string{
		`[{"id":1,"guid":"g","delivered_at":"2026-01-02T03:04:05Z","redelivery":false}]`: "GitHub's record",

		"uuid,type,token_id,content\nu,web,t,a":       "CSV export from webhook.site",
		ownRecord + "\n" + ownRecord[:50]:             "middle of entry 2",
		ownRecord + "\nfizztap: listening":            "entry 2 cannot be read",
		ownRecord + "\n{}":                            "fizztap's JSON, but entry 2",
		strings.ReplaceAll(ownRecord, "é", "caf\xe9"): "not UTF-8",
	} {
		if _, err := ReadRecords(sender.BuiltIn(), []byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", file, err, want)
		}
	}
}

func TestAnOrdinaryPayloadIsNoRecord(t *testing.T) {
	for _, file := range []string{
		"", "null", "[]", "{}", `[{"seq":1}]`, `{"uuid":"u","token_id":"t"}`, `{"data":[{"id":1}],"is_last_page":true}`,
		`{"requests":[]}`, `{"guid":"g","delivered_at":"now"}`,
	} {
		if _, err := ReadRecords(sender.BuiltIn(), []byte(file)); !errors.Is(err, ErrNotRecords) {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func TestAReplacementCharacterCountsAsDamageUnlessTheLengthAgrees(t *testing.T) {
	for length, want := range map[string]bool{"9": true, "": true, "11": false} {
		archive, err := Read(sender.BuiltIn(), strings.NewReader(`{"log":{"entries":[{"request":{"method":"POST",`+
			`"url":"/hook","headers":[{"name":"Content-Length","value":"`+length+`"}],`+
			`"postData":{"text":"{\"a\":\"\ufffd\"}"}}}]}}`))
		if err != nil || len(archive.Webhooks) != 1 || archive.Webhooks[0].Damaged != want {
			t.Errorf("with the length %q: %+v (%v)", length, archive, err)
		}
	}
}

func FuzzReadRecords(f *testing.F) {
	for _, seed := range []string{ownRecord, gitHubRecord, webhookSiteRecord, ngrokRecord("1\r\na\r\n0\r\n\r\n")} {
		f.Add([]byte(seed))
	}
	senders := sender.BuiltIn()
	f.Fuzz(func(t *testing.T, file []byte) {
		archive, _ := ReadRecords(senders, file)
		for _, w := range archive.Webhooks {
			if !strings.HasPrefix(w.Path, "/") || strings.ContainsAny(w.Path, " \r\n") || isMasked(w.Path) {
				t.Errorf("the path is %q", w.Path)
			}
		}
	})
}
