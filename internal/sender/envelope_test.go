package sender_test

import (
	"bytes"
	"compress/gzip"
	"mime/multipart"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

const cloudEvent = `{"specversion":"1.0","source":"/shop","type":"order.paid","id":"e-1"}`

func TestEnvelopesAreRecognised(t *testing.T) {
	const sns = `{"Type":"Notification","MessageId":"m-1","TopicArn":"arn:aws:sns:eu-west-1:1:a"}`
	const structured, batch = "application/cloudevents+json; charset=utf-8", "application/cloudevents-batch+json"
	for _, c := range []struct {
		want string // the sender, the action and the id
		r    delivery.Request
	}{
		{"cloudevents order.paid e-1", request(cloudEvent, "Content-Type", structured)},
		{"cloudevents order.paid e-1",
			request(cloudEvent, "Content-Type", structured, "Aeg-Event-Type", "Notification")},
		{"cloudevents order.paid e-1", request(cloudEvent, "Content-Type", "application/json")},
		{"cloudevents order.paid e-1", request("["+cloudEvent+"]", "Content-Type", batch)},
		{"cloudevents a.b e-2",
			request(`{"type":"x","id":7}`, "Ce-Specversion", "1.0", "Ce-Type", "a.b", "Ce-Id", "e-2")},
		{"standard order.paid m", request(cloudEvent, "Content-Type", structured, "webhook-id", "m")},
		{"eventgrid Blob.Made g-1",
			request(`[{"id":"g-1","eventType":"Blob.Made"}]`, "Aeg-Event-Type", "Notification")},
		{"sns Notification m-1", request(sns)},
		{"sns Notification m-2",
			request("raw", "X-Amz-Sns-Message-Type", "Notification", "X-Amz-Sns-Message-Id", "m-2")},
		{"pubsub published p-1", request(`{"message":{"data":"","messageId":"p-1"},"subscription":"projects/a"}`)},
		{"paypal SALE.DONE WH-1", request(`{"id":"WH-1","event_type":"SALE.DONE"}`, "Paypal-Transmission-Id", "t")},
	} {
		e := senders.Read(c.r).Describe(nil)
		if got := e.Sender + " " + e.Action + " " + e.ID; got != c.want {
			t.Errorf("%v %s is %s, want %s", c.r.Header, c.r.Body, got, c.want)
		}
	}
}

func TestASignatureThatCannotBeCheckedIsSaidToBeSo(t *testing.T) {
	for name, r := range map[string]delivery.Request{
		"paypal": request("{}", "Paypal-Transmission-Sig", b64(bytes.Repeat([]byte{7}, 256))),
		"sns":    request("{}", "X-Amz-Sns-Message-Type", "Notification"),
		"pubsub": request(`{"message":{"messageId":"1"},"subscription":"s"}`, "Authorization", "Bearer a.b.c"),
	} {
		d := senders.Read(r).Diagnose(sender.Keys{Secrets: secrets(key)}, true)
		if verdict(r, key).Accepted() || !containsAll(d.Detail, "without fetching its keys", "--allow provider:"+name) {
			t.Errorf("%s is %s: %s", name, verdict(r, key), d.Detail)
		}
	}
}

func TestAProjectsOwnSenderComesBeforeAReplaceableOne(t *testing.T) {
	mustDeclare(t, ownSender+"[[sender]]\nname = 'paypal'\nunsigned = true\nrecognise = 'query:from=paypal'")
	for want, r := range map[string]delivery.Request{
		"own":     request(cloudEvent, "Content-Type", "application/cloudevents+json", "Own-Seal", "00"),
		"paypal":  at("/?from=paypal", request("{}")),
		"generic": request("{}", "Paypal-Transmission-Id", "t"),
	} {
		if got := senders.Read(r).Sender.Name; got != want {
			t.Errorf("%s's delivery went to %s", want, got)
		}
	}
	others := func(e sender.Listing) bool { return e.Name != "paypal" }
	if listed := slices.DeleteFunc(senders.Listings(), others); len(listed) != 1 || !listed[0].Declared {
		t.Errorf("it is listed as %+v", listed)
	}
}

func TestInboundMailVerifies(t *testing.T) {
	token := strings.Repeat("t", 50)
	fields := [][2]string{
		{"recipient", "in"}, {"subject", "Invoice"}, {"timestamp", stamp}, {"token", token},
		{"signature", hexMAC(stamp + token)},
	}
	var pairs []string
	var parts bytes.Buffer
	w := multipart.NewWriter(&parts)
	file, _ := w.CreateFormFile("attachment-1", "dot.png")
	_, _ = file.Write([]byte("\x89PNG\r\n\x1a\n\x00\x01\xff"))
	for _, field := range fields {
		pairs = append(pairs, field[0]+"="+field[1])
		_ = w.WriteField(field[0], field[1])
	}
	_ = w.Close()
	const postmark = `{"FromFull":{"Email":"ada@example.org"},"MessageID":"m-1","Subject":"Invoice"}`
	for _, c := range []struct {
		sender string
		r      delivery.Request
	}{
		{"mailgun", request(strings.Join(pairs, "&"), "Content-Type", "application/x-www-form-urlencoded")},
		{"mailgun", request(parts.String(), "Content-Type", w.FormDataContentType())},
		{"postmark", request(postmark, "Authorization", "Basic "+b64([]byte("hooks:"+key)))},
	} {
		m := senders.Read(c.r)
		e := m.Describe(nil)
		if e.Sender != c.sender || !strings.EqualFold(e.Action, "inbound") || e.Title != "Invoice" {
			t.Errorf("%v: %+v", c.r.Header, e)
		}
		signed, err := m.Sign("another", now)
		got := []delivery.Verdict{verdict(c.r, key), verdict(c.r, "another"), verdict(signed, "another")}
		want := []delivery.Verdict{delivery.Verified, delivery.Invalid, delivery.Verified}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%v: with its secret, with another, and signed again: %s (%v)", c.r.Header, got, err)
		}
	}
}

func gzipped(text string) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.Bytes()
}

func TestASignatureMayCoverTheUnpackedBody(t *testing.T) {
	const body = `{"type":"message.new"}`
	for _, from := range firstSenders {
		r, _ := signedBy(from, body, now)
		r.Body = gzipped(body)
		d := stored(r, key)
		if d.Verdict != delivery.Verified {
			t.Errorf("%s: %s", from, d.Verdict)
		}
		// The app unpacks it too before it verifies, so a new signature must cover the same text.
		signed, err := senders.ReadStored(d).SignAfresh("another", now)
		if err != nil || !bytes.Equal(signed.Body, r.Body) {
			t.Errorf("%s: signing changed the body (%v)", from, err)
		}
		if signed.Body = []byte(body); verdict(signed, "another") != delivery.Verified {
			t.Errorf("%s: the new signature does not cover the unpacked body", from)
		}
		for _, changed := range [][]byte{gzipped(body + " "), append(gzipped(body), "more"...)} {
			if r.Body = changed; verdict(r, key) != delivery.Invalid && verdict(r, key) != delivery.Unsigned {
				t.Errorf("%s: a changed body is %s", from, verdict(r, key))
			}
		}
	}
}

func TestAListIsABatchOfCloudEventsOnlyInTheBatchMode(t *testing.T) {
	const list = "[" + cloudEvent + "," + cloudEvent + "]"
	for want, r := range map[int]delivery.Request{
		2: request(list, "Content-Type", "application/cloudevents-batch+json"),
		0: request(list, "Ce-Specversion", "1.0", "Ce-Type", "a.b", "Ce-Id", "e-2"),
	} {
		if got := senders.Read(r).Describe(nil).Batch; len(got) != want {
			t.Errorf("%v lists %v", r.Header, got)
		}
	}
}
