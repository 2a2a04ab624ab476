package redact

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/payload"
)

// identities are the values that give people away, to be replaced wherever they occur.
type identities struct {
	names, ids, slugs map[string]bool
}

func add(set *map[string]bool, value string) {
	if *set == nil {
		*set = map[string]bool{}
	}
	if value != "" {
		(*set)[value] = true
	}
}

// addName also adds the name's parts, as a mention shows only the first. Particles
// and initials are too common for that, and count only within the whole name.
func (k *identities) addName(name string) {
	name = view{text: name}.unescaped().text // it is looked for in text that has had the same done
	add(&k.names, strings.TrimSpace(name))
	for i, part := range strings.Fields(name) {
		if n := utf8.RuneCountInString(strings.Trim(part, ".,")); n > 1 && i == 0 || n > 2 && part != strings.ToLower(part) || n > 1 && !hasCase(part) {
			add(&k.names, strings.Trim(part, ".,"))
		}
	}
}

func hasCase(s string) bool { return strings.ToLower(s) != strings.ToUpper(s) }

var (
	personKey = regexp.MustCompile(`(?i)^(creator|author|actor|sender|owner|pusher|committer|customer|(assignee|user|member|reviewer)s?)$|(_b|B)y$`)
	personRef = regexp.MustCompile(`^(user|member|assignee|creator|author|actor|owner|customer)(_id)?$|_by$`)
	nameKey   = regexp.MustCompile(`(?i)^((first|last|full|display|real|user)_?)?name$|^login$`)
	idKey     = regexp.MustCompile(`^(id|guid|uuid|node_id)$`)
)

// learnFromJSON finds people by the shape of the document. It returns edits
// for their short ids, which can be told from other numbers only by their place.
func (k *identities) learnFromJSON(p payload.Payload, base view) []edit {
	doc := p.JSON()
	start := strings.Index(base.text, doc.Raw)
	if !doc.Exists() || start < 0 {
		return nil
	}
	doc.Index = start
	var edits []edit
	id := func(v gjson.Result) {
		const distinctive = 6
		switch value := strings.Trim(v.Raw, `"`); {
		case v.Type != gjson.String && v.Type != gjson.Number:
		case strings.Contains(v.Str, " "):
			k.addName(v.Str)
		case strings.Contains(v.Str, "@"): // an address, which is found by its form
		case len(value) >= distinctive || len(value) > 2 && hasCase(value):
			add(&k.ids, v.String())
		case !strings.Contains(value, `\`):
			at := v.Index + strings.Index(v.Raw, value)
			edits = append(edits, scramble(base, at, at+len(value))...)
		}
	}
	k.walk(doc, false, id)
	return edits
}

func (k *identities) walk(v gjson.Result, person bool, id func(gjson.Result)) {
	array := v.IsArray()
	person = person || !array && (v.Get("email").Exists() || v.Get("email_address").Exists() || v.Get("login").Exists() || v.Get("first_name").Exists())
	v.ForEach(func(key, child gjson.Result) bool {
		switch {
		case child.Type == gjson.JSON:
			k.walk(child, array && person || personKey.MatchString(key.Str), id)
		case person && nameKey.MatchString(key.Str):
			k.addName(child.Str)
		case person && (array || idKey.MatchString(key.Str)), personRef.MatchString(key.Str):
			id(child)
		}
		return true
	})
}

var (
	mention      = regexp.MustCompile(`(?s)<action-text-attachment[^>]*?vnd\.actiontext\.mention.*?</action-text-attachment>`)
	mentionNames = regexp.MustCompile(`title="([^"]+)"|>\s*([^<>"\s][^<>"]*?)\s*</(?:action-text-attachment|span)>`)
	accountSlug  = regexp.MustCompile(`(?:://[^/\s"]+|["'(\s])/(\d{2,})/(?:cards|boards|users|rails|public)\b`)
	userPath     = regexp.MustCompile(`/users/(\w{6,})`)
)

// learnFromText finds the people that only markup or a URL names.
func (k *identities) learnFromText(text string) {
	for _, markup := range mention.FindAllString(text, -1) {
		for _, match := range mentionNames.FindAllStringSubmatch(markup, -1) {
			k.addName(strings.TrimPrefix(match[1]+match[2], "@"))
		}
	}
	for _, match := range accountSlug.FindAllStringSubmatch(text, -1) {
		add(&k.slugs, match[1])
	}
	for _, match := range userPath.FindAllStringSubmatch(text, -1) {
		if strings.ContainsAny(match[1], "0123456789") {
			add(&k.ids, match[1])
		}
	}
}
