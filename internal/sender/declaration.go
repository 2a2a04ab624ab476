package sender

import (
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/sender/signature"
)

// Declaration is a [[sender]] table, in senders.toml or in a project's file.
// docs/reference/declaring.md explains the keys, and package selector the places and conditions in them.
type Declaration struct {
	Name        string `toml:"name"`
	DisplayName string `toml:"display_name"`
	Recognise   string `toml:"recognise"` // by default, the signature's header
	Shape       string `toml:"shape"`     // counts only when no sender is recognised
	// CommonHeader says that unknown senders sign in the same header. A request whose digest there is written in
	// another way is then not taken for this sender's.
	CommonHeader bool `toml:"common_header"`
	// Replaceable marks a built-in sender that a project may have declared for itself. It is tried after the
	// project's senders, and one of those may take its name.
	Replaceable bool `toml:"replaceable"`

	SchemeDeclaration
	Also      []SchemeDeclaration `toml:"also"`
	AnyHeader bool                `toml:"any_header"` // the user may have it send the secret in any header
	Unsigned  bool                `toml:"unsigned"`   // it never signs
	// Uncheckable is Unsigned for a sender that does sign, with keys that would have to be fetched from it.
	Uncheckable bool `toml:"uncheckable"`
	// Variables are the usual names of the environment variable that holds its secret, other than those that end in
	// WEBHOOK_SECRET or SIGNING_SECRET. Only a built-in sender may have them.
	Variables List `toml:"variables"`

	Action      string            `toml:"action"`
	ActionNames map[string]string `toml:"action_names"`
	ID          string            `toml:"id"`
	// IDPerAction adds the action to the id, for a sender whose events of different kinds can share one.
	IDPerAction bool `toml:"id_per_action"`

	BodyDeclaration
	Like string `toml:"like"` // a built-in sender, from which it takes all of BodyDeclaration

	Answers []AnswerDeclaration `toml:"answer"`

	Timeout      string `toml:"timeout"`
	Retries      List   `toml:"retries"`
	NeverRetries bool   `toml:"never_retries"`

	KeyOrders   List   `toml:"key_orders"`  // as reencode.All takes them
	Unconfirmed List   `toml:"unconfirmed"` // what rests on no primary source
	Note        string `toml:"note"`
	// CheckedPayloads says that its rows were read for real payloads, and not only for made-up ones.
	CheckedPayloads bool `toml:"checked_payloads"`
}

// BodyDeclaration says where a sender puts what is shown of an event.
type BodyDeclaration struct {
	Board       string `toml:"board"`
	Actor       string `toml:"actor"`
	Title       string `toml:"title"`
	TitlePrefix string `toml:"title_prefix"` // for an action that is too broad to say what happened
	Summary     string `toml:"summary"`
	Card        string `toml:"card"`
	Link        string `toml:"link"`
	Text        string `toml:"text"`
	TextFormat  string `toml:"text_format"`
	Facts       string `toml:"facts"`       // the path of the object that the Overview lists
	MinorUnits  bool   `toml:"minor_units"` // a whole amount is in cents, or their like
	Batch       string `toml:"batch"`       // the place of the number of events

	Personal Personal `toml:"personal"`
}

// SchemeDeclaration is one way in which a sender signs.
type SchemeDeclaration struct {
	signature.Spec
	When     string `toml:"when"`
	Fallback bool   `toml:"fallback"` // it counts only if the schemes before it are absent
}

// Personal says where a sender puts what redaction must replace.
//
// Each entry is a dotted path, in which * is any one key or index and ** is any depth, even none. A form's fields
// are top-level keys, and JSON inside a field continues the path, as in payload.user.name.
type Personal struct {
	Names       List `toml:"names"`
	Handles     List `toml:"handles"` // logins and user names
	IDs         List `toml:"ids"`     // of people
	Emails      List `toml:"emails"`
	Phones      List `toml:"phones"`
	Addresses   List `toml:"addresses"`   // the parts of a postal address, and IP addresses
	Credentials List `toml:"credentials"` // tokens, and links that grant access
}

// paths returns the lists as plain paths. A path may be written with body: or form: in front, as in every other key.
func (p Personal) paths() Personal {
	for _, list := range []*List{&p.Names, &p.Handles, &p.IDs, &p.Emails, &p.Phones, &p.Addresses, &p.Credentials} {
		*list = slices.Clone(*list)
		for i, path := range *list {
			(*list)[i] = strings.TrimPrefix(strings.TrimPrefix(path, "body:"), "form:")
		}
	}
	return p
}

// AnswerDeclaration is the answer that a sender needs to some of its requests.
type AnswerDeclaration struct {
	When      string `toml:"when"`
	Handshake string `toml:"handshake"` // the action to list it under; empty if the request is an event
	Unsigned  bool   `toml:"unsigned"`  // the sender cannot sign it, so it is answered whatever the verdict
	Status    int    `toml:"status"`

	// The body is at most one of these.
	JSON  string `toml:"json"`
	Text  string `toml:"text"`
	Echo  string `toml:"echo"`  // a place
	Prove string `toml:"prove"` // a place, whose text goes back with its HMAC as Zoom needs; for built-in senders only

	EchoAs     string            `toml:"echo_as"` // the echo goes back in a JSON object, under this key
	Headers    map[string]string `toml:"headers"` // for built-in senders only
	EchoHeader string            `toml:"echo_header"`
	Offers     string            `toml:"offers"` // the place of the key that the sender will sign with
}

// List is a list of texts, or one text alone.
type List []string

// UnmarshalText reads the one text.
func (l *List) UnmarshalText(text []byte) error {
	*l = List{string(text)}
	return nil
}
