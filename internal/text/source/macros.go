package source

import (
	"strings"

	"github.com/grecs-go/grecs/internal/text/m4"
)

// A Macro is the definition of one of the user's macros.
type Macro struct {
	Name string
	Body string
	At   Span // the start of the call that defines it
}

// A MacroTable holds the macros that one run of m4 knows, as far as they can be seen in its input.
type MacroTable struct {
	Input  *File // the file that m4 has been run on, which may include others
	ByName map[string]Macro
}

// Macro returns the macro in whose body the text of s is written. It returns false if m4 has
// not produced that text, or if the text is on the line of the call, as an argument is.
func (s Span) Macro() (Macro, bool) {
	if !s.HasLine() {
		return Macro{}, false
	}
	mark := s.text.MarkAt(int(s.start))
	if mark.Macros == nil {
		return Macro{}, false
	}

	// The place of something that is missing has no text of its own, so the word before it stands in.
	written := strings.TrimSpace(s.text.data[s.start:min(int(s.end), LineEnd(s.text.data, int(s.start)))])
	if before := strings.Fields(s.Context()); written == "" && len(before) > 0 {
		written = before[len(before)-1]
	}

	off := min(int(mark.Off), len(mark.File.Text))
	callLine := mark.File.Text[LineStart(mark.File.Text, off):LineEnd(mark.File.Text, off)]
	if strings.Contains(callLine, written) {
		return Macro{}, false
	}
	return mark.Macros.find(callLine, written)
}

// find returns the first macro whose body has written in it, among the macros that
// callLine calls, and then among the macros that those call in turn.
func (t *MacroTable) find(callLine, written string) (Macro, bool) {
	seen := map[string]bool{}
	for queue := []string{callLine}; len(queue) > 0; queue = queue[1:] {
		text := queue[0]
		for token := range m4.NoQuotes.Tokens(text) {
			macro, isMacro := t.ByName[text[token.Start:token.End]]
			if !isMacro || seen[macro.Name] {
				continue
			}
			if strings.Contains(macro.Body, written) {
				return macro, true
			}
			seen[macro.Name] = true
			queue = append(queue, macro.Body)
		}
	}
	return Macro{}, false
}
