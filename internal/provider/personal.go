package provider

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

var personalFields = map[string]Personal{
	"fizzy": {
		Names:       []string{"**.creator.name", "**.assignees.*.name"},
		IDs:         []string{"**.creator.id", "**.assignees.*.id"},
		Emails:      []string{"**.email_address"},
		Credentials: []string{"**.public_url"},
	},
	"fluid": {
		Names:   []string{"**.assignee.name", "**.author.name", "**.modifiedBy.name"},
		Handles: []string{"**.userName"},
		IDs:     []string{"**.assignee.id", "**.assignee.guid", "**.author.id", "**.author.guid", "**.modifiedBy.id", "**.modifiedBy.guid"},
		Emails:  []string{"**.email"},
	},
	"bugtome": {
		Names:  []string{"data.actor.name", "**.assignee.name", "**.author.name"},
		IDs:    []string{"data.actor.id", "**.assignee.id", "**.author.id"},
		Emails: []string{"**.email"},
	},
	"fsckmsft": {
		Names:  []string{"**.user.name", "**.member.name", "**.assignee.name", "**.full_name"},
		IDs:    []string{"**.completed_by", "**.created_by", "**.updated_by", "**.deleted_by", "**.invited_by", "**.removed_by", "**.started_by", "**.user_id", "**.assignee_id"},
		Emails: []string{"**.email"},
	},
	"github": {
		Names:       []string{"**.author.name", "**.committer.name", "**.pusher.name", "**.owner.name", "**.user.name", "**.sender.name"},
		Handles:     []string{"**.login", "**.username"},
		IDs:         []string{"**.sender.id", "**.sender.node_id", "**.user.id", "**.user.node_id", "**.owner.id", "**.owner.node_id", "**.assignee.id", "**.assignee.node_id", "**.assignees.*.id", "**.assignees.*.node_id", "**.requested_reviewers.*.id", "**.requested_reviewers.*.node_id", "**.merged_by.id", "**.merged_by.node_id", "**.member.id", "**.member.node_id", "**.actor.id", "**.actor.node_id"},
		Emails:      []string{"**.email"},
		Credentials: []string{"**.config.secret", "**.temp_clone_token"},
	},
	"stripe": {
		Names:       []string{"**.customer_name", "**.account_holder_name", "**.cardholder_name", "**.first_name", "**.last_name", "**.shipping.name", "**.customer_shipping.name", "**.shipping_details.name", "**.billing_details.name", "**.customer_details.name", "**.owner.name"},
		IDs:         []string{"**.customer"},
		Emails:      []string{"**.email", "**.customer_email", "**.receipt_email"},
		Phones:      []string{"**.phone", "**.customer_phone"},
		Addresses:   []string{"**.line1", "**.line2", "**.city", "**.postal_code", "**.address_line1", "**.address_line2", "**.address_city", "**.address_zip", "**.ip_address"},
		Credentials: []string{"**.client_secret", "**.hosted_invoice_url", "**.invoice_pdf", "**.receipt_url"},
	},
	"slack": {
		Names:       []string{"**.real_name", "**.real_name_normalized", "**.display_name", "**.display_name_normalized", "**.first_name", "**.last_name"},
		Handles:     []string{"**.user_name", "**.username", "**.user.name"},
		IDs:         []string{"**.user_id", "**.user", "**.user.id", "**.item_user", "**.parent_user_id", "**.inviter", "**.creator", "**.authed_users.*", "**.reply_users.*"},
		Emails:      []string{"**.email"},
		Phones:      []string{"**.phone"},
		Credentials: []string{"**.token", "**.response_url", "**.trigger_id", "**.bot_access_token"},
	},
	"shopify": {
		Names:       []string{"**.first_name", "**.last_name", "**.billing_address.name", "**.shipping_address.name", "**.default_address.name", "**.addresses.*.name"},
		IDs:         []string{"**.customer.id", "**.customer_id"},
		Emails:      []string{"**.email", "**.contact_email"},
		Phones:      []string{"**.phone"},
		Addresses:   []string{"**.address1", "**.address2", "**.city", "**.zip", "**.latitude", "**.longitude", "**.browser_ip"},
		Credentials: []string{"**.token", "**.cart_token", "**.checkout_token", "**.order_status_url", "**.abandoned_checkout_url"},
	},
	"standard": {
		Names:       []string{"**.first_name", "**.last_name", "**.full_name", "**.user.name", "**.customer.name"},
		Handles:     []string{"**.username", "**.user_name"},
		IDs:         []string{"**.user_id", "**.user.id"},
		Emails:      []string{"**.email", "**.email_address"},
		Phones:      []string{"**.phone", "**.phone_number"},
		Addresses:   []string{"**.line1", "**.line2", "**.street", "**.postal_code", "**.zip"},
		Credentials: []string{"**.token", "**.access_token", "**.api_key", "**.secret", "**.password"},
	},
	"generic": {
		Names:       []string{"**.first_name", "**.last_name", "**.full_name", "**.user.name", "**.customer.name"},
		Handles:     []string{"**.username", "**.user_name"},
		IDs:         []string{"**.user_id", "**.user.id"},
		Emails:      []string{"**.email", "**.email_address"},
		Phones:      []string{"**.phone", "**.phone_number"},
		Addresses:   []string{"**.line1", "**.line2", "**.street", "**.postal_code", "**.zip"},
		Credentials: []string{"**.token", "**.access_token", "**.api_key", "**.secret", "**.password"},
	},
}
