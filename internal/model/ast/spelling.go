package ast

import "strings"

// A Spelling describes how a language writes booleans, numbers and keywords. It is immutable.
type Spelling struct {
	True, False []string // the words for booleans; the first of each is the usual word
	ExactCase   bool     // the words for booleans must be in lower case

	StrictTypes bool // as in INN, numbers are decimal, and neither they nor booleans take quotes
	LaxNumbers  bool // as in libgrecs, 08, a lone 0x and the empty string pass for numbers
	Strtol      bool // as in Mailutils, numbers are what C's strtol reads in base 10, and times may be in words
	WordNumbers bool // a number in the help text may also be a word

	IntegerBooleans bool // as in git, any integer but 0 is true
	FoldCase        bool // keywords that are not quoted are compared without case
}

// The spellings of the languages that have no package of their own, and of INN.
var (
	Grecs     = &Spelling{True: []string{"yes", "true", "t", "1"}, False: []string{"no", "false", "nil", "0"}}
	Libgrecs  = &Spelling{True: Grecs.True, False: Grecs.False, ExactCase: true, LaxNumbers: true}
	Mailutils = &Spelling{
		True: []string{"yes", "on", "true", "t", "1"}, False: []string{"no", "off", "false", "nil", "0"},
		ExactCase: true, WordNumbers: true,
	}
	Libmailutils = &Spelling{True: Mailutils.True, False: Mailutils.False, ExactCase: true, Strtol: true}
	INN          = &Spelling{
		True: []string{"yes", "on", "true"}, False: []string{"no", "off", "false"}, ExactCase: true, StrictTypes: true,
	}
)

// FoldsCase reports whether the keyword of n may be written in any case. For a root, the answer is about
// the keywords within it.
func (n *Node) FoldsCase() bool {
	return n.doc != nil && n.doc.spelling.FoldCase && !n.KeywordIsQuoted()
}

// HasKeyword reports whether name is the keyword of n, in any case if its language allows that.
func (n *Node) HasKeyword(name string) bool {
	return name == n.Keyword() || (n.FoldsCase() && strings.EqualFold(name, n.Keyword()))
}

// FoldedKeyword returns the keyword of n in a form that can be compared: in lower case if its case does
// not matter, and otherwise as it is written.
func (n *Node) FoldedKeyword() string {
	if n.FoldsCase() {
		return strings.ToLower(n.Keyword())
	}
	return n.Keyword()
}
