package redact

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
)

// Every payload here is made up.

func checkMarked(t *testing.T, bodies ...string) {
	t.Helper()
	for _, marked := range bodies {
		got, _ := redact(t, from("X-Unknown", unmark(marked)))
		changesOnlyMarked(t, marked, string(got.Body))
	}
}

func TestAKeyIsKnownByItsLastWords(t *testing.T) {
	checkMarked(t,
		`{"shop_owner":"«Ada» «Byron»","bank":{"holder_name":"«Lin» «Wei»"}}`,
		`{"from_broadcaster_user_name":"«Streamer»","moderator_login":"«modest»","moderatorUserId":"«41»"}`,
		"{\"shop_owner\":\"«Ada\u00a0Byron»\"}",
		`{"payer_id":"«QX7»","reviewer_ids":[«6»],"last_edited_by_id":«3»,"old_username":"«before»"}`,
		`{"token_hash":"«9f8e7d»","token_hash_new":"«1a2b»","authtoken":"«abc»","Middle Name ":"«Augusta»"}`,
		`{"tax_id":"DE«123456789»","customer":{"birthday":"«1987»-«04»-«12»"},"client_ip":"«81.2.69.142»"}`,
		`{"payer_info":{"name":"«Ada»"},"sms":{"to":"+14155«550123»"},"repository":{"owner":"«octo»"}}`,
		`{"customer":{"gid":"gid://shop/Customer/«55»"},"about":"gid://shop/Customer/«56»"}`,
		`{"receipt_url":"https://pay.test/v2/receipt/«9f8e»","cancel":"https://pay.test/c?plan=1&hash=«9f8e7»"}`,
	)
}

func TestAnObjectIsKnownByItsKeys(t *testing.T) {
	checkMarked(t,
		`{"source":{"id":"src_1","last_4":"«0685»","fingerprint":"«9629E3»","name":"«Ada»","exp_month":4}}`,
		`{"To":[{"Email":"«a»@«b.test»","Name":"«Ada»"}]}`,
		`{"id":820982,"email":"«a»@«b.test»","line_items":[]}`,
		`{"Email":"«a»@«b.test»","Name":"Hard bounce","ID":7,"TypeCode":1}`,
		`{"phones":[{"country_code":"1","national_number":"4089«679174»","extension":"12"}]}`,
		`{"addresses":[{"id":5,"admin_area_1":"CA","admin_area_2":"«San» «Jose»","recipient":"«Ada» «Byron»"}]}`,
		`{"shipping":{"name":"«Ada»","address":{"city":"«Wien»"}},"delivery":{"name":"Express"}}`,
		`name=«Ada»&email=«a»%40«b.test»`,
		`{"ipn":"txn_type=sale&first_name=«Ada»&address_city=«Wien»"}`,
	)
}

func TestAWrappedValueIsWhatItsKeyOrLabelSays(t *testing.T) {
	checkMarked(t,
		`{"firstname":{"value":"«Ada»","source":"CRM_UI","timestamp":1680448389197}}`,
		`{"zip":{"value":"«94043»","timestamp":1680448389197,"versions":[{"name":"zip","value":"«94044»"}]}}`,
		`{"propertyName":"lastname","propertyValue":"«Byron»"}`,
		`{"meta":[{"key":"_billing_city","value":"«Wien»"},{"key":"colour","value":"red"}]}`,
		`{"changes":{"updated_by_id":{"previous":«1»,"current":«2»},"title":{"previous":"a","current":"b"}}}`,
	)
}

func TestWhatIsNotPersonalStays(t *testing.T) {
	checkMarked(t,
		`{"evidence_due_by":"2021-12-30T19:00:00-05:00","completed_by":"2021-12-30","divide_by":100,"sorted_by":"x"}`,
		`{"initiated_by":"SYSTEM","posted_by":"BUYER","closed_by":"CUSTOMER_SERVICE","cancelled_by":"api"}`,
		`{"extended_authorization":{"status":"unavailable"},"password":"disabled","version_token":"a1b2"}`,
		`{"max_users":100,"members":12,"total_tokens":1234567,"price_per_user":"9.99","customer_id":0}`,
		`{"email":"[REDACTED]","send_email":"Yes","phone":"optional","client_ip":"127.0.0.1","icon_mobile":"1.png"}`,
		`{"membership":"gold","velocity":"high","last_login":1680448389,"web_address":"example.com"}`,
		`{"shipping_address":{"links":{"self":"/orders/1"},"zone_code":"QC","message":"Where to?"}}`,
		`{"card":{"number":14,"name":"Fix it"},"fingerprint":"c6eadffa33fcdf37","message-id":"<1.2@mail.test>"}`,
		`{"note_to_payer":"Thanks for your order","subscriber":{"value":2000}}`,
		`{"user":{"name":"«Card» «Shark»"},"event_type":"CARD.CREATED","note":"@«card»"}`,
	)
}

func TestHashesOfAnEmailAddressGoWithIt(t *testing.T) {
	address := []byte("ada@mail.test")
	checkMarked(t,
		fmt.Sprintf(`{"to":"«Ada»@«mail.test»","img":"https://i.test/«%x».png","em":["«%X»"],"sha":"%x"}`,
			md5.Sum(address), sha256.Sum256(address), sha256.Sum256([]byte("a file"))),
		fmt.Sprintf(`{"icon":"https://i.test/avatar/«%x»?s=80"}`, md5.Sum(address)),
		fmt.Sprintf(`{"email_md5":"«%x»","phone_hash":"«%x»"}`, md5.Sum(address), md5.Sum(nil)),
	)
}

func TestWhatCannotBeJudgedIsPointedAt(t *testing.T) {
	_, report := redact(t, from("X-Unknown", `{"answers":[{"type":"text","text":"Laura","field":{"id":"a"}},`+
		`{"email":"a@b.test"},{"number":5}],"fields":[{"label":"Pet","value":"Rex"}],"repo_owner":"octo",`+
		`"closed_by":"api","picture":"https://i.test/a.png","log":"from [81.2.69.142]"}`))
	var got []string
	for _, l := range report.Leftovers {
		got = append(got, l.Where+": "+l.What)
	}
	const want = "answers.0.text: a free answer, fields.0.value: a free answer, repo_owner: a person's name, " +
		"picture: a person's picture, log: an IP address"
	if got := strings.Join(got, ", "); got != want {
		t.Errorf("got %s", got)
	}
}

// A word in two groups would get either one's kind by chance, and a misspelt group would get none.
func TestEachListedKeyHasOneKind(t *testing.T) {
	for _, table := range []groups{listed.Endings, listed.Whole, listed.AfterRole, listed.OfPerson, listed.OfPayment} {
		seen := set{}
		for name, members := range table {
			for word := range members {
				if seen[word] || kindsByGroup[name] == none {
					t.Errorf("%s in %s", word, name)
				}
				seen[word] = true
			}
		}
	}
}

func TestAZipIsAPostalCodeOnlyIfItLooksLikeOne(t *testing.T) {
	const marked = `[{"zip":"«K2P0B0»"},{"zip":"«94107»"},{"zip":"https://files.example/v2/all.zip"}]`
	changesOnlyMarked(t, marked, redacted(t, unmark(marked)))
}
