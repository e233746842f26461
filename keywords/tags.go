package keywords

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/schema"
)

// This file reads the struct tags of a field. The package comment says what each tag means.

// A role says which part of the input a struct field receives.
type role uint8

const (
	statementRole role = iota // the statements of one keyword
	tagRole                   // a value of the block's tag
	argRole                   // a value of the statement
	keywordRole               // the keyword itself
	clauseRole                // the value after a word of the statement
	restRole                  // the statements that no other field takes
	extraRole                 // the values that are left once the previous field has its value
)

// A spec is what the programmer has said about a keyword, in struct tags or in a Keyword.
type spec struct {
	names  []string // the keywords, of which there is at least one
	former []string // the keywords in the formerly tag
	role   role

	arg          string   // the name of the value, for the help
	doc          string   // the description of the keyword, for the help
	advice       string   // the text of the deprecated tag
	enum         []string // the words allowed, or nil for any value
	port         string   // the port for an address that names none
	ref          string   // the path of a ref tag, or ""
	defaultValue string
	hasDefault   bool // tells default:"" from no default

	// These are the options of the same names.
	required, hidden, accumulate, variadic, deprecated, block, flag, secret, replace, merge, unique bool
}

// specOf reads the tags of field.
func specOf(field reflect.StructField) (spec, error) {
	// Package reflect ignores a tag with no quotes, such as `grecs:name`.
	tag, tagged := field.Tag.Lookup("grecs")
	if !tagged && strings.Contains(string(field.Tag), "grecs:") {
		return spec{}, errors.New(`the struct tag is malformed: write grecs:"name,option"`)
	}

	name, options, _ := strings.Cut(tag, ",")
	s := spec{
		names:  strings.Split(name, "|"),
		arg:    field.Tag.Get("arg"),
		doc:    field.Tag.Get("doc"),
		port:   field.Tag.Get("port"),
		secret: holdsSecret(field.Type),
	}
	if name == "" {
		s.names[0] = kebab(field.Name)
	}
	if ref := field.Tag.Get("ref"); strings.HasPrefix(ref, ".") { // any other ref tag is another package's
		s.ref = ref
	}
	s.defaultValue, s.hasDefault = field.Tag.Lookup("default")
	s.advice, s.deprecated = field.Tag.Lookup("deprecated")
	if former, ok := field.Tag.Lookup("formerly"); ok {
		s.former = strings.Split(former, "|")
	}
	if enum, ok := field.Tag.Lookup("enum"); ok {
		s.enum = strings.FieldsFunc(enum, func(r rune) bool { return r == '|' || r == ',' })
	}

	for option := range strings.FieldsFuncSeq(options, func(r rune) bool { return r == ',' }) {
		if err := s.setOption(option); err != nil {
			return spec{}, err
		}
	}
	return s, nil
}

// rolesByOption has the options that give a field its role.
var rolesByOption = map[string]role{
	"tag":     tagRole,
	"arg":     argRole,
	"keyword": keywordRole,
	"clause":  clauseRole,
	"rest":    restRole,
	"extra":   extraRole,
}

// setOption applies one option of a grecs tag, such as required in grecs:"port,required".
func (s *spec) setOption(option string) error {
	if fieldRole, ok := rolesByOption[option]; ok {
		s.role = fieldRole
		return nil
	}

	switches := map[string]*bool{
		"accumulate": &s.accumulate,
		"block":      &s.block,
		"deprecated": &s.deprecated,
		"flag":       &s.flag,
		"hidden":     &s.hidden,
		"merge":      &s.merge,
		"replace":    &s.replace,
		"required":   &s.required,
		"secret":     &s.secret,
		"unique":     &s.unique,
		"variadic":   &s.variadic,
	}
	isSet, ok := switches[option]
	if !ok {
		return fmt.Errorf("unknown tag option %q", option)
	}
	*isSet = true
	return nil
}

// copyTo gives entry the names, the help and the options of s.
func (s *spec) copyTo(entry *schema.Entry) {
	entry.Names = s.names
	entry.Former = s.former

	entry.Doc = s.doc
	entry.Advice = s.advice
	if strings.ContainsAny(s.arg, "<[") { // arg:"<name> [group]" is a whole usage, and not just a name
		entry.Usage = s.arg
	}

	entry.Accumulate = s.accumulate
	entry.BlockOnly = s.block
	entry.Deprecated = s.deprecated
	entry.Flag = s.flag
	entry.Hidden = s.hidden
	entry.Replace = s.replace
	entry.Required = s.required
	entry.Secret = s.secret
}

// kebab turns the name of a field into a keyword: MaxClients into max-clients, and HTTPPort into http-port.
func kebab(name string) string {
	runes := []rune(name)
	out := make([]byte, 0, 64)
	for i, r := range runes {
		if i > 0 && startsWord(runes, i) {
			out = append(out, '-')
		}
		out = utf8.AppendRune(out, unicode.ToLower(r))
	}
	return string(out)
}

// startsWord reports whether a hyphen belongs before name[i], which is not the first letter.
func startsWord(name []rune, i int) bool {
	if !unicode.IsUpper(name[i]) || name[i-1] == '_' {
		return false
	}
	if !unicode.IsUpper(name[i-1]) { // the C of MaxClients
		return true
	}

	// In a run of capitals, the last starts a word if small letters follow it, as in HTTPPort.
	// A lone s or v belongs to the acronym, as in URLs and IPv6.
	rest := name[i+1:]
	if len(rest) == 0 || !unicode.IsLower(rest[0]) {
		return false
	}
	isLoneLetter := len(rest) == 1 || !unicode.IsLower(rest[1])
	endsAcronym := isLoneLetter && (rest[0] == 's' || rest[0] == 'v')
	return !endsAcronym
}
