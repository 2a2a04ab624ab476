package sender

// Personal says where a sender puts what redaction must replace.
//
// Each entry is a dotted path, in which * is any one key or index and ** is
// any depth, even none. A form's fields are top-level keys, and JSON inside a
// field continues the path, as in payload.user.name.
type Personal struct {
	Names       []string
	Handles     []string // logins and user names
	IDs         []string // of people
	Emails      []string
	Phones      []string
	Addresses   []string // the parts of a postal address, and IP addresses
	Credentials []string // tokens, and links that grant access
}
