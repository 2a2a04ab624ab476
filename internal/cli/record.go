package cli

import (
	"encoding/json"
	"net/http"
	"time"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/cli/console"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
)

// record is a delivery as JSON. Scripts rely on its field names, so they never change.
type record struct {
	Seq         int64            `json:"seq"`
	ReceivedAt  time.Time        `json:"received_at"`
	Method      string           `json:"method"`
	Path        string           `json:"path"`
	Status      int              `json:"status"`
	Sender      string           `json:"provider"`
	Action      string           `json:"action,omitempty"`
	ID          string           `json:"id,omitempty"`
	Board       string           `json:"board,omitempty"`
	Actor       string           `json:"actor,omitempty"`
	Title       string           `json:"title,omitempty"`
	Summary     string           `json:"summary,omitempty"`
	URL         string           `json:"url,omitempty"`
	Signature   delivery.Verdict `json:"signature,omitempty"`
	Reason      delivery.Reason  `json:"reason,omitempty"`
	Detail      string           `json:"detail,omitempty"`
	DuplicateOf int64            `json:"duplicate_of,omitempty"`
	Attempt     int              `json:"attempt,omitempty"`
	Particulars json.RawMessage  `json:"particulars,omitempty"`
	Outdated    bool             `json:"outdated,omitempty"`
	Headers     http.Header      `json:"headers,omitempty"`
	bodyRecord
	Forwards []forwardRecord `json:"forwards,omitempty"`
}

type bodyRecord struct {
	Body       string `json:"body,omitempty"`
	BodyBase64 []byte `json:"body_base64,omitempty"`
}

type forwardRecord struct {
	Target     string               `json:"target"`
	Kind       delivery.ForwardKind `json:"kind"`
	Waiting    bool                 `json:"waiting,omitempty"`
	URL        string               `json:"url,omitempty"`
	SentAt     time.Time            `json:"sent_at,omitzero"`
	DurationMS float64              `json:"duration_ms,omitempty"`
	Resigned   bool                 `json:"resigned,omitempty"`
	Status     int                  `json:"status,omitempty"`
	Error      string               `json:"error,omitempty"`
	Cause      string               `json:"cause,omitempty"`
	Headers    http.Header          `json:"headers,omitempty"`
	bodyRecord
}

func bodyOf(body []byte) bodyRecord {
	if utf8.Valid(body) {
		return bodyRecord{Body: string(body)}
	}
	return bodyRecord{BodyBase64: body}
}

func (a *app) printRecord(d *delivery.Delivery) error {
	r := record{
		Seq: d.Seq, ReceivedAt: d.ReceivedAt.UTC(), Method: d.Method, Path: delivery.Readable(d.Path), Status: d.Status,
		Sender: d.Sender, Action: d.Action, ID: d.ID, Board: d.Board, Actor: d.Actor,
		Title: d.Title, Summary: d.Summary, URL: d.URL,
		Signature: d.Verdict, Reason: d.Reason, Detail: d.Detail, DuplicateOf: d.DuplicateOf,
		Particulars: json.RawMessage(d.Particulars), Outdated: d.Outdated,
		Attempt: d.Attempt, Headers: a.senders.MaskHeader(d.Header), bodyRecord: bodyOf(d.Body),
	}
	if a.senders.Named(d.Sender).OffersKeys() {
		r.bodyRecord = bodyOf(a.senders.ReadStored(d).BodyWithoutOfferedKey(delivery.Masked))
	}
	for _, f := range d.Forwards {
		r.Forwards = append(r.Forwards, forwardRecord{
			Target: f.Target, Kind: f.Kind, Waiting: f.Result() == delivery.AppWaiting, URL: f.URL,
			SentAt: f.SentAt.UTC(), DurationMS: float64(f.Took.Microseconds()) / 1000, Resigned: f.Resigned,
			Status: f.Status, Error: f.Error, Cause: appanswer.CauseFor(d, f),
			Headers: a.senders.MaskHeader(f.Header), bodyRecord: bodyOf(f.Body),
		})
	}
	return console.PrintJSON(a.Console, r)
}
