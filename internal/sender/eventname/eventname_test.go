package eventname

import (
	"strings"
	"testing"
)

func TestFromPath(t *testing.T) {
	for given, want := range map[string]string{
		"github push.json":                        "push",
		"github a/Push-2.json":                    "push",
		"github issues.opened.json":               "issues",
		"github issues_opened.json":               "issues",
		"github issues/opened.payload.json":       "issues",
		"github github-pull-request-review.json":  "pull_request_review",
		"github payload.json":                     "",
		"github create_user.json":                 "",
		"github pushed.json":                      "",
		"gitlab Merge_Request_Hook.json":          "Merge Request Hook",
		"bitbucket pullrequest_created.json":      "pullrequest:created",
		"shopify draft_orders_create-2.json":      "draft_orders/create",
		"shopify orders_partially_fulfilled.json": "orders/partially_fulfilled",
		"shopify my_order.json":                   "",
		"woocommerce order.created.json":          "order.created",
		"acme push.json":                          "",
	} {
		sender, path, _ := strings.Cut(given, " ")
		if got := FromPath(sender, path, "opened"); got != want {
			t.Errorf("%s gave %q", given, got)
		}
	}
}

func TestEachHintNamesAFileThatIsUnderstood(t *testing.T) {
	for sender, s := range spellings {
		if FromPath(sender, s.example+".json", "") == "" || !strings.Contains(Hint(sender), s.example) {
			t.Errorf("%s: %s", sender, Hint(sender))
		}
	}
}
