package secret

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file and statement.go find secrets in text that has mistakes. A mistake can break a statement in
// any way, and the text may be in any of our languages. So the scan does not rely on a parser, and where
// it is in doubt it hides too much rather than too little. It repeats two steps:
//
//  1. Find a word that may be a secret keyword, even a damaged one (keywordAt).
//  2. Hide what follows it, up to the place where something else certainly starts (statementEnd).
//
// The aim is that no mistake of one character shows a secret, which the tests try exhaustively.
// In the examples, password, pin, tokens and the block keys are secret, and user and port are not.

// A scanner finds the secrets in one text.
type scanner struct {
	secrets *schema.Secrets
	text    string

	keywords []source.Range // what may be secret keywords, so far
	values   []source.Range // what is to be hidden after them
}

// scan returns the positions of what may be secret keywords in text, and of the values after them.
func scan(secrets *schema.Secrets, text string) (keywords, values []source.Range) {
	s := scanner{secrets: secrets, text: text}
	for off := 0; off < len(text); {
		off = s.searchLine(off)
	}
	return s.keywords, s.values
}

// searchLine records each secret statement that starts between off and the end of its line. It returns where
// the search goes on: at the next line, or after the last statement if that reaches further.
func (s *scanner) searchLine(off int) (next int) {
	lineEnd := source.LineEnd(s.text, off)
	trustQuotes := hasBalancedQuotes(s.text[off:lineEnd])
	quoted := false

	for off < lineEnd {
		wordEnd := s.wordEnd(off)
		if wordEnd == off {
			if s.text[off] == '"' {
				quoted = !quoted
			}
			if strings.HasPrefix(s.text[off:], `\"`) || strings.HasPrefix(s.text[off:], `\\`) {
				off++ // the second character neither ends a string nor escapes anything
			}
			off++
			continue
		}

		// A word in a string is no keyword, but only balanced quotes tell us what a string is:
		//
		//	user "my password is";
		//	user "ann; password hunter2;
		name, keywordEnd := s.keywordAt(off, wordEnd)
		if name == "" || (quoted && trustQuotes) {
			off = wordEnd
			continue
		}

		valueEnd := s.statementEnd(name, off, keywordEnd, trustQuotes)
		s.record(off, keywordEnd, valueEnd)
		off = valueEnd
	}
	return max(off, lineEnd+1)
}

// record notes a secret statement. Its value is to be hidden, unless that is a URL with no password.
func (s *scanner) record(start, keywordEnd, valueEnd int) {
	s.keywords = append(s.keywords, source.Range{Start: start, End: keywordEnd})

	keyword := s.text[start:keywordEnd]
	value := strings.Trim(s.text[keywordEnd:min(valueEnd, len(s.text))], " \t\n\";}")
	if !isOpenURL(s.secrets, keyword, value) {
		s.values = append(s.values, source.Range{Start: keywordEnd, End: valueEnd})
	}
}

// hasBalancedQuotes reports whether line has an even number of double quotes that are not escaped.
func hasBalancedQuotes(line string) bool {
	all := strings.Count(line, `"`)
	escaped := strings.Count(strings.ReplaceAll(line, `\\`, ""), `\"`) // the quote in \\" is not escaped
	return (all-escaped)%2 == 0
}

// keywordAt returns the secret keyword that the word from start to end may have been meant
// as, and the offset at which that keyword ends. If there is none, name is "".
func (s *scanner) keywordAt(start, end int) (name string, keywordEnd int) {
	// The keyword itself counts anywhere, since the ';' before it may be missing:
	//
	//	user ann password hunter2;
	word := strings.ToLower(s.text[start:end])
	if slices.Contains(s.secrets.Names, word) {
		return word, end
	}

	// A keyword that is not secret is not taken for a typo, however much it is like a secret one.
	isUnknown := !s.secrets.IsOther(word)

	// The looser guesses apply only where a keyword belongs. Otherwise many
	// values would hide their lines, as the one in "user pasword x;" would.
	isFirst := s.isKeywordPlace(start)

	for _, name := range s.secrets.Names {
		// What separated the keyword from the previous statement is lost:
		//
		//	user annpassword hunter2;
		if isUnknown && strings.HasSuffix(word, name) {
			return name, end
		}

		// The blank after the keyword is lost, so the rest of the word is the secret:
		//
		//	passwordhunter2;
		if isFirst && isUnknown && strings.HasPrefix(word, name) {
			return name, start + len(name)
		}

		// A stray character has split the keyword, and word is only its first part:
		//
		//	pass word hunter2;
		//	pass!ord hunter2;
		if isFirst && strings.HasPrefix(name, word) {
			if splitEnd, ok := s.splitKeywordEnd(name, start, end); ok {
				return name, splitEnd
			}
		}
	}

	// The keyword is misspelled:
	//
	//	pasword hunter2;
	if isFirst && isUnknown {
		return report.Nearest(word, s.secrets.Names), end
	}
	return "", 0
}

// splitKeywordEnd returns the end of the text at start that is one typo away from name. That text must
// reach beyond wordEnd, which is the end of its first part, and may not stop in the middle of a word.
func (s *scanner) splitKeywordEnd(name string, start, wordEnd int) (end int, ok bool) {
	// One typo changes the length by at most one.
	shortest := start + len(name) - 1
	longest := min(start+len(name)+1, len(s.text))
	for end := shortest; end <= longest; end++ {
		isBoundary := end > wordEnd && s.wordEnd(end) == end
		if isBoundary && report.Distance(strings.ToLower(s.text[start:end]), name) == 1 {
			return end, true
		}
	}
	return 0, false
}

// isKeywordPlace reports whether the word at off starts a statement, or would do
// so but for one stray character before it, as in "!assword hunter2;".
func (s *scanner) isKeywordPlace(off int) bool {
	if s.startsStatement(off) {
		return true
	}
	return off > 0 && s.text[off-1] != ' ' && s.startsStatement(off-1)
}

// startsStatement reports whether off is first on its line, or follows a ';', a
// brace, or the '.' of a path such as ".keys.main". Blanks do not count.
func (s *scanner) startsStatement(off int) bool {
	blanks, startsLine := source.Indent(s.text, off)
	return startsLine || strings.IndexByte(";{}.", s.text[off-len(blanks)-1]) >= 0
}

// wordEnd returns the end of the run of keyword characters at off, which may be empty.
func (s *scanner) wordEnd(off int) int { return lexical.Skip(s.text, off, lexical.KeywordPart) }

// wordAt returns the run of keyword characters at off, in lower case.
func (s *scanner) wordAt(off int) string { return strings.ToLower(s.text[off:s.wordEnd(off)]) }
