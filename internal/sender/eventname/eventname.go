// Package eventname finds the event that a JSON file holds, for a sender that names its events in a header.
package eventname

import (
	"path/filepath"
	"regexp"
	"strings"
)

// spelling turns the name of a file into the value of a sender's event header.
type spelling struct {
	example string         // a file's name
	names   *regexp.Regexp // matches only the names of events, and not one such as payload.json
	write   func(parts []string) string
}

func spell(example, names string, write func(parts []string) string) spelling {
	// What follows a dot or a dash is an action, a number or a remark.
	pattern := regexp.MustCompile(`^(?:` + names + `)(?:$|[. -])`)
	pattern.Longest()
	return spelling{example, pattern, write}
}

func joinedBy(separator string) func([]string) string {
	return func(parts []string) string { return strings.Join(parts, separator) }
}

func oneOf(words string) string {
	return "(" + strings.ReplaceAll(strings.Join(strings.Fields(words), "|"), "_", "[_-]") + ")"
}

// asGitLabHook writes merge_request as "Merge Request Hook".
func asGitLabHook(parts []string) string {
	words := strings.Split(parts[0], "_")
	for i, word := range words {
		words[i] = strings.ToUpper(word[:1]) + word[1:]
	}
	return strings.Join(words, " ") + " Hook"
}

var githubEvents = oneOf(`
	branch_protection_configuration branch_protection_rule check_run check_suite code_scanning_alert commit_comment
	create custom_property custom_property_values delete dependabot_alert deploy_key deployment
	deployment_protection_rule deployment_review deployment_status discussion discussion_comment fork
	github_app_authorization gollum installation installation_repositories installation_target issue_comment
	issue_dependencies issues label marketplace_purchase member membership merge_group meta milestone org_block
	organization package page_build personal_access_token_request ping project project_card project_column projects_v2
	projects_v2_item projects_v2_status_update public pull_request pull_request_review pull_request_review_comment
	pull_request_review_thread push registry_package release repository repository_advisory repository_dispatch
	repository_import repository_ruleset repository_vulnerability_alert secret_scanning_alert
	secret_scanning_alert_location secret_scanning_scan security_advisory security_and_analysis sponsorship star
	status sub_issues team team_add watch wiki workflow_dispatch workflow_job workflow_run`)

var gitlabEvents = oneOf(`
	push tag_push issue confidential_issue note confidential_note merge_request wiki_page pipeline job deployment
	feature_flag release emoji milestone member subgroup project system`)

var shopifyVerbs = oneOf(`
	create update updated delete paid cancelled fulfilled partially_fulfilled edited enable disable connect disconnect
	publish redact data_request uninstalled success failure`)

var github = spell("push", githubEvents, joinedBy(""))

var spellings = map[string]spelling{
	"github": github, "gitea": github, "forgejo": github, "gogs": github,
	"gitlab":    spell("merge_request", gitlabEvents+`(?:_hook)?`, asGitLabHook),
	"bitbucket": spell("repo_push", `(repo|pullrequest|issue|pr)[_:.-]([a-z_]+)`, joinedBy(":")),
	"shopify":   spell("orders_create", `([a-z_]+?)[_.-]`+shopifyVerbs, joinedBy("/")),
	"woocommerce": spell("order.created",
		`(coupon|customer|order|product|subscription)[_.-](created|updated|deleted|restored)`, joinedBy(".")),
	"sentry": spell("issue", oneOf(`installation event_alert metric_alert issue error comment`), joinedBy("")),
	"netlify": spell("deploy_created",
		`(deploy|submission)[_-](building|created|failed|locked|unlocked|deleted|restored)`, joinedBy("_")),
}

// OnlyInHeader reports whether a sender's body never names its event, though it may name an action.
func OnlyInHeader(sender string) bool {
	_, ok := spellings[sender]
	return ok
}

// IsHeader reports whether a header is one that names an event.
func IsHeader(name string) bool {
	return strings.HasSuffix(name, "-Event") || strings.HasSuffix(name, "-Event-Type")
}

// Hint ends a sentence with how to name a file, if FromPath knows the sender.
func Hint(sender string) string {
	if !OnlyInHeader(sender) {
		return ""
	}
	return ", or name the file after its event, as in " + spellings[sender].example + ".json"
}

// FromPath reads the event from the name of a file or its folder, as in push.json,
// issues.opened.json or issues/opened.json. action is the body's own, which a name may end with.
// It returns "" if the name is not an event's.
func FromPath(sender, path, action string) string {
	s, ok := spellings[sender]
	if !ok {
		return ""
	}
	file, folder := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), filepath.Base(filepath.Dir(path))
	for _, name := range []string{strings.ToLower(file), strings.ToLower(folder)} {
		withoutSender := strings.TrimLeft(strings.TrimPrefix(name, sender), "._-")
		for _, candidate := range []string{name, strings.TrimSuffix(name, "_"+action), withoutSender} {
			if match := s.names.FindStringSubmatch(candidate); match != nil {
				for i := range match {
					match[i] = strings.ReplaceAll(match[i], "-", "_")
				}
				return s.write(match[1:])
			}
		}
	}
	return ""
}
