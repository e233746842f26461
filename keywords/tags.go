package keywords

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode"
	"unicode/utf8"
)

// role is what a struct field receives.
type role uint8

const (
	statementRole role = iota // the statements of one keyword
	tagRole                   // a value of the block's tag
	argRole                   // a value of the statement
	keywordRole               // the keyword itself
	clauseRole                // the value after a word of the statement
	restRole                  // the statements that no other field takes
	extraRole                 // the values that follow those of the field before
)

// spec is a keyword as struct tags or a Keyword give it.
type spec struct {
	names        []string
	role         role
	arg, doc     string
	advice       string
	enum, former []string
	port         string
	defaultValue string
	hasDefault   bool

	required, hidden, accumulate, variadic, deprecated, block, flag, secret, replace, merge bool
}

func specOf(field reflect.StructField) (spec, error) {
	tag, tagged := field.Tag.Lookup("grecs")
	name, options, _ := strings.Cut(tag, ",")
	s := spec{names: strings.Split(name, "|"), arg: field.Tag.Get("arg"), doc: field.Tag.Get("doc")}
	if !tagged && strings.Contains(string(field.Tag), "grecs:") {
		return s, errors.New(`the struct tag is malformed: write grecs:"name,option"`)
	}
	if name == "" {
		s.names[0] = kebab(field.Name)
	}
	s.defaultValue, s.hasDefault = field.Tag.Lookup("default")
	s.advice, s.deprecated = field.Tag.Lookup("deprecated")
	s.port, s.secret = field.Tag.Get("port"), holdsSecret(field.Type)
	if former, ok := field.Tag.Lookup("formerly"); ok {
		s.former = strings.Split(former, "|")
	}
	if enum, ok := field.Tag.Lookup("enum"); ok {
		s.enum = strings.FieldsFunc(enum, func(r rune) bool { return r == '|' || r == ',' })
	}
	for option := range strings.FieldsFuncSeq(options, func(r rune) bool { return r == ',' }) {
		if err := s.set(option); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *spec) set(option string) error {
	roles := map[string]role{
		"tag": tagRole, "arg": argRole, "keyword": keywordRole, "clause": clauseRole, "rest": restRole, "extra": extraRole,
	}
	switches := map[string]*bool{
		"flag": &s.flag, "secret": &s.secret, "required": &s.required,
		"hidden": &s.hidden, "replace": &s.replace, "merge": &s.merge,
		"deprecated": &s.deprecated, "accumulate": &s.accumulate, "variadic": &s.variadic, "block": &s.block,
	}
	switch {
	case roles[option] != statementRole:
		s.role = roles[option]
	case switches[option] != nil:
		*switches[option] = true
	default:
		return fmt.Errorf("unknown tag option %q", option)
	}
	return nil
}

func (k Keyword) spec() spec {
	return spec{
		names: strings.Split(k.Name, "|"), arg: k.Arg, doc: k.Doc, enum: k.Enum,
		defaultValue: k.Default, hasDefault: k.Default != "", advice: k.Deprecated, deprecated: k.Deprecated != "",
		required: k.Required, hidden: k.Hidden, accumulate: k.Accumulate,
		variadic: k.Variadic, flag: k.Flag, secret: k.Secret || holdsSecret(reflect.TypeOf(k.Into)),
	}
}

// kebab turns MaxClients into max-clients and HTTPPort into http-port.
func kebab(name string) string {
	runes := []rune(name)
	out := make([]byte, 0, 64)
	for i, r := range runes {
		if i > 0 && unicode.IsUpper(r) && runes[i-1] != '_' && (!unicode.IsUpper(runes[i-1]) || startsWord(runes[i+1:])) {
			out = append(out, '-')
		}
		out = utf8.AppendRune(out, unicode.ToLower(r))
	}
	return string(out)
}

// startsWord reports whether the capital before rest starts a word, rather than
// ending an acronym as in URLs and IPv6.
func startsWord(rest []rune) bool {
	if len(rest) == 0 || !unicode.IsLower(rest[0]) {
		return false
	}
	alone := len(rest) == 1 || !unicode.IsLower(rest[1])
	return !alone || (rest[0] != 's' && rest[0] != 'v')
}
