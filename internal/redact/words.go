package redact

import (
	_ "embed"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

//go:embed words.toml
var wordsFile []byte

// wordLists is words.toml, which says what each list is for.
type wordLists struct {
	Roles, Qualifiers, Weak, Exceptions, Wrappers, Labels, Questions, Descriptive, Actors, Addressees set

	VerbsByPeople      set `toml:"verbs_by_people"`
	VerbsByThings      set `toml:"verbs_by_things"`
	CredentialSuffixes set `toml:"credential_suffixes"`
	MessageIDs         set `toml:"message_ids"`
	FixedValues        set `toml:"fixed_values"`

	Endings, Whole groups
	AfterRole      groups `toml:"after_role"`
	OfPerson       groups `toml:"of_person"`
	OfPayment      groups `toml:"of_payment"`
	Signs, Doubts  groups
}

// listed holds the lists of words.toml.
var listed = func() (lists wordLists) {
	if err := toml.Unmarshal(wordsFile, &lists); err != nil {
		panic(err) // the file is built in
	}
	return lists
}()

type set map[string]bool

func (s *set) UnmarshalText(text []byte) error {
	*s = set{}
	for word := range strings.FieldsSeq(string(text)) {
		(*s)[word] = true
	}
	return nil
}

// groups are named sets that share no word.
type groups map[string]set

func (g groups) nameOf(word string) string {
	for name, members := range g {
		if members[word] {
			return name
		}
	}
	return ""
}

var kindsByGroup = map[string]Kind{
	"names": Name, "handles": Handle, "ids": ID, "emails": Email, "phones": Phone, "addresses": Address,
	"birthdays": Birthday, "accounts": Account, "credentials": Credential,
}

func (g groups) kindOf(word string) Kind { return kindsByGroup[g.nameOf(word)] }

// meaning is what a key says about its value.
type meaning struct {
	kind          Kind
	isWeak        bool   // the kind holds only if the value looks like one: max_users is a count
	isDescriptive bool   // it describes its object, as type does, and is not part of the object's value
	doubt         string // what to call the value in the report, if it may or may not be personal
}

var keyWord = regexp.MustCompile(`[A-Z]+[a-z]*|[a-z]+|\d+`)

// splitKey gives a key's words in lower case. It reads last_edited_by_id as user_id.
func splitKey(key string) (parts []string) {
	verb := ""
	for _, word := range keyWord.FindAllString(key, -1) {
		word = strings.ToLower(word)
		isDoneByPeople := strings.HasSuffix(verb, "ed") && !listed.VerbsByThings[verb] || listed.VerbsByPeople[verb]
		if word == "by" && isDoneByPeople {
			parts, word = nil, "user"
		}
		parts, verb = append(parts, word), word
	}
	return parts
}

func meaningOf(key string) (m meaning) {
	parts := splitKey(key)
	if len(parts) == 0 {
		return m
	}
	whole, last := strings.Join(parts, ""), parts[len(parts)-1]
	m.kind, m.isWeak = kindOfKey(parts)
	m.isDescriptive = listed.Descriptive[whole] || listed.Descriptive[parts[0]] || listed.Descriptive[last]
	for i := 0; i < len(parts) && m.doubt == ""; i++ {
		m.doubt = listed.Doubts.nameOf(strings.Join(parts[i:], ""))
	}
	return m
}

// kindOfKey goes by the longest ending that it knows. If it knows none, it tries again without a qualifier.
func kindOfKey(parts []string) (kind Kind, isWeak bool) {
	if kind := listed.Whole.kindOf(strings.Join(parts, "")); kind != none {
		return kind, false
	}
	for i := range parts {
		ending := strings.Join(parts[i:], "")
		if listed.Exceptions[ending] {
			return none, false
		}
		for _, singular := range []string{ending, strings.TrimSuffix(ending, "s"), strings.TrimSuffix(ending, "es")} {
			if kind := kindOfEnding(singular); kind != none {
				return kind, singular != ending || listed.Weak[singular] || kind == someone && i > 0
			}
		}
	}
	last := parts[len(parts)-1]
	if len(parts) > 1 && (listed.Qualifiers[last] || hasDigit(last)) {
		kind, isWeak = kindOfKey(parts[:len(parts)-1])
		return kind, isWeak || kind == someone
	}
	for suffix := range listed.CredentialSuffixes {
		if strings.HasSuffix(last, suffix) {
			return Credential, false
		}
	}
	return none, false
}

func kindOfEnding(ending string) Kind {
	if kind := listed.Endings.kindOf(ending); kind != none {
		return kind
	}
	if listed.Roles[ending] {
		return someone
	}
	for i := range ending {
		if listed.Roles[ending[:i]] && listed.AfterRole.kindOf(ending[i:]) != none {
			return listed.AfterRole.kindOf(ending[i:])
		}
	}
	return none
}
