package fizzyapi

import (
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func (w *world) wantHealth(r *Registrar, want Health) {
	w.t.Helper()
	got, err := r.Check(w.t.Context())
	if err != nil || !reflect.DeepEqual(got, want) {
		w.t.Errorf("got %+v, %v, want %+v", got, err, want)
	}
}

func TestDeadWebhooksAreReplacedNotReactivated(t *testing.T) {
	w := newWorld(t)
	r := w.connect("all")
	wantNoError(t, w.point(r, firstURL))
	w.wantHealth(r, Health{})
	old := w.Webhooks()
	w.Deactivate(old[0])
	w.RemoveWebhook(old[1])
	w.wantHealth(r, Health{Deactivated: []string{"Brand"}, Deleted: []string{"Web App"}})

	w.Fail(testkit.Failure{Method: http.MethodPost, Status: 503, Times: 1})
	wantError(t, w.point(r, firstURL), true)
	wantNoError(t, w.point(r, firstURL))
	w.wantLive(firstURL, "Brand", "Web App")
	for _, hook := range w.Webhooks() {
		if !hook.Active || hook.ID == old[0].ID {
			t.Errorf("%+v is not a new, active webhook", hook)
		}
	}
	w.wantHealth(r, Health{})
}

func TestEachFinishedAttemptIsReturnedOnce(t *testing.T) {
	w := newWorld(t)
	r := w.connect("Brand")
	wantNoError(t, w.point(r, firstURL))
	hook := w.Webhooks()[0]
	w.LogAttempt(hook, testkit.Attempt{EventID: "e1", Code: 200})
	w.LogAttempt(hook, testkit.Attempt{EventID: "e2", Error: "failed_tls"})
	w.LogAttempt(hook, testkit.Attempt{EventID: "e3", Pending: true})
	w.wantHealth(r, Health{Attempts: []Attempt{{"Brand", "e1", 200, ""}, {"Brand", "e2", 0, "failed_tls"}}})
	w.wantHealth(r, Health{})

	w.LogAttempt(hook, testkit.Attempt{EventID: "e4", Code: 502})
	w.MakeTooOld()
	w.wantHealth(r, Health{})
}

func TestAttemptsAreExplained(t *testing.T) {
	for attempt, want := range map[Attempt]string{
		{Error: "private_uri"}: "--watch", {Error: "moon_phase"}: `"moon_phase"`, {}: "inside Fizzy",
		{Status: 308}: "redirect", {Status: 502}: "tunnel or proxy answered 502",
		{Status: 200}: "other than fizztap answered 200",
	} {
		if got := attempt.Explain(); !strings.Contains(got, want) {
			t.Errorf("%+v: %q lacks %q", attempt, got, want)
		}
	}
}

func TestABoardAddedLaterIsRegisteredAlone(t *testing.T) {
	w := newWorld(t)
	r := w.connect("Brand")
	wantNoError(t, w.point(r, firstURL))
	all, err := r.client.Find(t.Context(), Selection{Boards: []string{"all"}})
	wantNoError(t, err)
	wantNoError(t, r.Add(t.Context(), all))
	wantNoError(t, w.point(r, firstURL))
	w.wantLive(firstURL, "Brand", "Web App")
	if got := w.count(http.MethodPost); got != 2 {
		t.Errorf("%d webhooks were made", got)
	}
}

func TestPrivateURLs(t *testing.T) {
	for want, hosts := range map[bool]string{
		true: "localhost:4747 app.localhost 127.0.0.1 0.0.0.0 10.1.2.3 172.20.0.1 192.168.1.20:4747 " +
			"169.254.7.7 100.101.102.103 " +
			"[::1] [fd00::7] [fe80::1] [::ffff:10.0.0.1] laptop laptop.LOCAL. host.docker.internal",
		false: "hooks.example.com 203.0.113.9 172.32.0.1 [2001:db8::1] local.example.com",
	} {
		for host := range strings.FieldsSeq(hosts) {
			if IsPrivateURL("http://"+host+"/hooks") != want {
				t.Errorf("%s: want %v", host, want)
			}
		}
	}
}
