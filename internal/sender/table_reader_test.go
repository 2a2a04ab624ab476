package sender_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

// Every payload here is made up.

func TestRows(t *testing.T) {
	const stripe = `{"id":"evt_1","type":"charge.failed","data":{"object":{"amount":1099,"currency":"eur"}}}`
	const clickUp = `{"event":"taskUpdated","task_id":"t1"`
	for _, c := range []struct {
		sender  string
		request delivery.Request
		want    string // action|id|title
	}{
		{"stripe", request(stripe), "charge.failed|evt_1|10.99 EUR"},
		{
			"github", request(`{"label":{"name":"bug"},"repository":{"name":"site"}}`, "X-GitHub-Event", "label"),
			"label||bug",
		},
		{"github", request(`{"ref":"main","alert":{"rule":{"description":"Unused value"}}}`), "||Unused value"},
		{"github", request(`{"installation":{"account":{"login":"acme"},"single_file_name":"a.yml"}}`), "||acme"},
		{
			"gitlab", request(`{"event_name":"group_create","name":"Web"}`, "X-Gitlab-Event", "System Hook"),
			"System Hook||group_create: Web",
		},
		{"gitlab", request(`{"event_name":"push","ref":"main"}`, "X-Gitlab-Event", "Push Hook"), "Push Hook||main"},
		{"clickup", request(clickUp + `,"history_items":[{"id":"28"}]}`), "taskUpdated|28:taskUpdated|t1"},
		{"clickup", request(clickUp + `}`), "taskUpdated||t1"},
		{"pubsub", request(`{"message":{"data":"SGkgYWxs"}}`), "published||Hi all"},
		{"pubsub", request(`{"message":{"data":"eyJzdWJqZWN0IjoiUm9vZiJ9"}}`), "published||Roof"},
		{"pubsub", request(`{"message":{"data":"/w==","messageId":"7"}}`), "published|7|messageId 7"},
		{"sns", request(`{"Type":"N","Subject":"Alert","Message":"{\"status\":\"down\"}"}`), "N||Alert · down"},
		{"generic", request("alert_name=paid&amount=9.50&currency=EUR"), "paid||9.50 EUR"},
		{"generic", request(`{"id":7,"body":"<p>Hi <b>all</b></p>"}`), "||Hi all"},
		{"generic", request(`{"name":"Roof"}`, "X-Acme-Topic", "made", "X-Acme-Delivery", "d1"), "made|d1|Roof"},
		{"generic", request(`{"name":"Roof"}`, "Is-Test-Event", "true"), "||Roof"},
	} {
		e := senders.ReadAs(senders.Find(c.sender), c.request).Describe(nil)
		if got := e.Action + "|" + e.ID + "|" + e.Title; got != c.want {
			t.Errorf("%s %s: %s, want %s", c.sender, c.request.Body, got, c.want)
		}
	}
}

func TestNoCredentialIsShown(t *testing.T) {
	const hidden = "Hunter22Hunter22Hunter22"
	d := sender.Declaration{Name: "acme", Recognise: "body:pass"}
	d.In, d.Algorithm, d.Personal.Credentials = "body:pass", "token", sender.List{"data.label"}
	table, err := sender.NewTable([]sender.Declaration{d})
	if err != nil {
		t.Fatal(err)
	}
	for _, body := range []string{
		`{"name":"Use sk_live_%s now"}`,
		`{"name":"Use eyJhbGc.%s.c2ln now"}`,
		`{"name":"At https://ada:%s@a.test/in now"}`,
		`{"name":"At https://a.test/in?access_token=%s now"}`,
		`{"pass":"%[1]s","name":"It is %[1]s"}`,
		`{"data":{"id":1,"label":"is %s"}}`,
		`{"name":"N","changes":{"note":{"from":"was ghp_%s"}}}`,
	} {
		m := table.ReadAs(table.Find("acme"), request(fmt.Sprintf(body, hidden)))
		shown := fmt.Sprint(m.Describe(nil), m.Overview())
		if strings.Contains(shown, hidden) || !strings.Contains(shown, delivery.Masked) {
			t.Errorf("%s: %s", body, shown)
		}
	}
}

func TestNoPartOfACredentialSurvivesACut(t *testing.T) {
	credentials := []string{"ghp_Hunter22Hunter22Hunter22", "https://a:Hunter22Hunter22Hunter22@a.test"}
	for _, limit := range []int{256, 1024, 2048} {
		for _, credential := range credentials {
			long := strings.Repeat("a ", limit/2-10) + credential
			m := senders.Read(request(fmt.Sprintf(`{"name":%[1]q,"changes":{"note":{"from":%[1]q}}}`, long)))
			if shown := fmt.Sprint(m.Describe(nil), m.Overview()); strings.Contains(shown, "Hunt") {
				t.Errorf("%s is shown in part when it crosses byte %d", credential, limit)
			}
		}
	}
}

func TestASummaryMasksATokenInTheQuery(t *testing.T) {
	for _, body := range []string{"", "words", `{"name":"Roof"}`} {
		summary := senders.Read(at("/in?token=hunter22&a=1", request(body))).Describe(nil).Summary
		if !strings.Contains(summary, "/in?token="+delivery.Masked+"&a=1") {
			t.Error(summary)
		}
	}
}

func TestOverviewReadsUnixTimes(t *testing.T) {
	const body = `{"created":1772442904,"sentAt":1772442904000,"size":1772442904,"link":"/?sent_at=1772442904"}`
	facts := senders.Read(request(body)).Overview().Facts
	if len(facts) != 4 {
		t.Fatal(facts)
	}
	for _, fact := range facts {
		isTime := fact.Label == "created" || fact.Label == "sentAt"
		if fact.Time.Equal(time.Unix(1772442904, 0)) != isTime {
			t.Errorf("%+v", fact)
		}
	}
}
