package redact

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// scan is the work on one field. The first to claim a stretch of its text decides what becomes of it.
type scan struct {
	field
	claimed []bool
	edits   []edit
	report  *Report
}

func (r *Redactor) edits(f field, report *Report) []edit {
	s := &scan{field: f, report: report}
	s.pointAtKeys()
	if kind := f.personalKind(); kind != none {
		s.replace(kind, 0, len(s.text))
		return s.edits
	}
	if r.linkKeys[s.text] && idKey.MatchString(s.key) {
		// A receipt's link may end in the payment's id, by which other events refer to the payment.
		s.pointAt("the key to a private link", s.text)
		return nil
	}
	s.replaceEmails()
	s.keepHosts(&r.known)
	s.replaceTokens()
	s.replaceEmailHashes(r.emailHashes)
	s.replaceKnown(&r.known)
	s.pointAtLeftovers()
	return s.edits
}

func (s *scan) isFree(start, end int) bool {
	return s.claimed == nil || !slices.Contains(s.claimed[start:end], true)
}

func (s *scan) claim(start, end int) bool {
	if !s.isFree(start, end) {
		return false
	}
	if s.claimed == nil {
		s.claimed = make([]bool, len(s.text))
	}
	for i := start; i < end; i++ {
		s.claimed[i] = true
	}
	return true
}

// replace gives a stretch that is still free a stand-in of its kind.
func (s *scan) replace(kind Kind, start, end int) bool {
	if !s.claim(start, end) {
		return false
	}
	form := kind
	if s.isNumber && (kind == Name || kind == Handle) {
		form = ID // a number must stay one
	}
	if edits := standIn(form, s.slice(start, end)); len(edits) > 0 {
		s.edits = append(s.edits, edits...)
		s.report.Replaced[kind]++
	}
	return true
}

var (
	email      = pattern("@", `[\pL\pN][\pL\pN._%+'-]*@([\pL\pN-]+(?:\.[\pL\pN-]+)*\.\pL{2,})`)
	retinaFile = regexp.MustCompile(`^\dx\.\w+$`) // logo@2x.png
	userinfo   = pattern("@", `://([^/\s"<>@]+)@`)
)

// emailsIn passes over a login before a host, as in git@example.com:a/b or ssh://me@example.com.
func emailsIn(text string) [][]int {
	return slices.DeleteFunc(email.indexes(text), func(at []int) bool {
		word := text[max(0, at[0]-100):at[0]]
		word = word[strings.LastIndexAny(word, " \n\"<>")+1:]
		_, authority, inURL := strings.Cut(word, "://")
		return retinaFile.MatchString(text[at[2]:at[3]]) || strings.HasPrefix(text[at[0]:], "git@") ||
			inURL && !strings.ContainsAny(authority, "/?#|")
	})
}

func (s *scan) replaceEmails() {
	for _, at := range emailsIn(s.text) {
		if !isKey(s.text[:at[0]], s.text[at[1]:]) && !listed.MessageIDs[s.key] {
			s.replace(Email, at[0], at[1])
		}
	}
	for _, at := range userinfo.indexes(s.text) {
		if s.text[at[2]:at[3]] != "git" {
			s.replace(Credential, at[2], at[3])
		}
	}
}

var (
	hostInURL = pattern("//", `(?:^|[:"'(=\s])//(?:[^/\s"<>@]+@)?([\pL\pN_.:\[\]-]+)`)
	// Without a scheme, only an ending that no file or surname has marks a host.
	bareHost = pattern(".", `(?i)\b((?:[a-z0-9-]+\.)+`+
		`(?:com|org|net|io|dev|app|edu|gov|cloud|test|example|local|internal|co\.uk))(?:$|[^\w.@-]|\.(?:\s|$))`)
	hostKeys = []string{"host", "hostname", "domain"}
)

// keepHosts claims each host, and points at one that holds a known name.
func (s *scan) keepHosts(known *dictionary) {
	hosts := append(hostInURL.indexes(s.text), bareHost.indexes(s.text)...)
	endsKey := func(ending string) bool { return strings.HasSuffix(strings.ToLower(s.lastKey()), ending) }
	if slices.ContainsFunc(hostKeys, endsKey) && !strings.ContainsAny(s.text, " /") {
		hosts = [][]int{{0, len(s.text), 0, len(s.text)}}
	}
	for _, at := range hosts {
		if s.claim(at[2], at[3]) {
			s.pointAtHost(s.text[at[2]:at[3]], known)
		}
	}
}

func (p place) lastKey() string {
	if len(p.path) == 0 {
		return ""
	}
	return p.path[len(p.path)-1]
}

// Group 1 of each grants access or names a person, whatever else is known.
var tokens = []struct {
	hinted
	kind Kind
}{
	{pattern("/public/", `/public/(?:boards|collections)/([\w-]+)`), Credential},
	{pattern("sgid", `\bsgid="([^"]+)"`), Credential},
	{pattern("--", `([\w+=-]{8,}--[0-9a-f]{16,})`), Credential}, // what Rails signs
	{pattern("/rails/", `/rails/(?:active_storage/)?\w+/(?:redirect/|proxy/)?([\w+=-]*[A-Z][\w+=-]{6,})`), Credential},
	{pattern("=", `(?i)[?&](?:hash|sig|[\w.-]*(?:token|secret|password|api_?key|access_?key|signature|credential))`+
		`=([^&#\s"'<>|]+)`), Credential},
	{pattern("/", `/(?:users|u|[Cc]ustomers?|StaffMember)/(\d+)\b`), ID},
	{pattern("tel:", `\btel:(\+?[\d().-]{7,})`), Phone},
}

func (s *scan) replaceTokens() {
	for _, token := range tokens {
		for _, at := range token.indexes(s.text) {
			if !isFixedValue(s.text[at[2]:at[3]]) {
				s.replace(token.kind, at[2], at[3])
			}
		}
	}
}

// replaceKnown reads the text once, and tries the dictionary wherever a word can start.
func (s *scan) replaceKnown(known *dictionary) {
	var candidates []candidate
	var previous rune
	for start := 0; start < len(s.text); {
		r, size := utf8.DecodeRuneInString(s.text[start:])
		end := start + size
		if gapBetween(previous, r) != noGap {
			candidates = known.at(candidates[:0], s.text, start)
			end = max(end, s.replaceLongest(start, candidates))
		}
		previous, _ = utf8.DecodeLastRuneInString(s.text[:end])
		start = end
	}
}

// replaceLongest returns the end of what it replaced, or 0.
func (s *scan) replaceLongest(start int, candidates []candidate) int {
	for _, c := range slices.Backward(candidates) {
		for _, e := range c.entries {
			if s.isOccurrence(e, start, c.end) && s.replaceEntry(e, start, c.end) {
				return c.end
			}
		}
	}
	return 0
}

// replaceEntry replaces a whole name word by word, however its words are joined, so
// that a first name alone gets the stand-in that it has in the whole name.
func (s *scan) replaceEntry(e entry, start, end int) bool {
	found := s.text[start:end]
	if e.kind != Name || !strings.Contains(e.value, " ") || strings.Contains(found, " ") {
		return s.replace(e.kind, start, end)
	}
	if !s.claim(start, end) {
		return false
	}
	s.edits = append(s.edits, replaceWords(s.slice(start, end), joinedWords)...)
	s.report.Replaced[Name]++
	return true
}
