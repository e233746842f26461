package engine

import (
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// Variables are the environment variables of a job.
//
// A value never enters the text. A numbered placeholder stands for it, which neither
// m4 nor the lexer can take for anything but part of a string, and the values go into
// the finished tree. So no value can be syntax.
//
// A placeholder is a number between two lexical.Placeholder characters. With ^ for that character,
//
//	pidfile $HOME/app.pid;
//
// is parsed as
//
//	pidfile ^0^/app.pid;
type Variables struct {
	Lookup func(name string) (string, bool)

	assigned   map[string]string // the values given by Set, as for ${NAME:=value}
	expansions []expansion       // what each placeholder stands for, by its number
	lastNumber map[string]int    // the number of the latest placeholder for each reference
}

// An expansion is a reference as it was written, such as "$HOME", and the value that it had.
type expansion struct{ value, reference string }

// Get returns the value of a variable, and whether it is set.
func (v *Variables) Get(name string) (string, bool) {
	if value, ok := v.assigned[name]; ok {
		return value, true
	}
	return v.Lookup(name)
}

// Set gives a variable a value for the rest of the job.
func (v *Variables) Set(name, value string) {
	if v.assigned == nil {
		v.assigned = map[string]string{}
	}
	v.assigned[name] = value
}

// Hold records the value of a reference such as "$HOME". It appends the
// placeholder for that value to out, and returns the extended slice.
func (v *Variables) Hold(out []byte, value, reference string) []byte {
	// A reference keeps its placeholder for as long as it has the same value.
	number, seen := v.lastNumber[reference]
	if !seen || v.expansions[number].value != value {
		if v.lastNumber == nil {
			v.lastNumber = map[string]int{}
		}
		number = len(v.expansions)
		v.lastNumber[reference] = number
		v.expansions = append(v.expansions, expansion{value: value, reference: reference})
	}

	out = append(out, lexical.Placeholder...)
	out = strconv.AppendInt(out, int64(number), 10)
	return append(out, lexical.Placeholder...)
}

// Resolve returns text with each placeholder replaced by its value.
// If spell is not nil, each value is passed through it first.
func (v *Variables) Resolve(text string, spell func(string) string) string {
	return v.replace(text, func(e expansion) string {
		if spell == nil {
			return e.value
		}
		return spell(e.value)
	})
}

// References returns text with each placeholder replaced by its reference, as that was written.
func (v *Variables) References(text string) string {
	return v.replace(text, func(e expansion) string { return e.reference })
}

// replace returns text with each placeholder replaced by what replacement makes of its expansion.
// From the first malformed placeholder on, the text stays as it is. v may be nil.
func (v *Variables) replace(text string, replacement func(expansion) string) string {
	if v == nil || !strings.Contains(text, lexical.Placeholder) {
		return text
	}

	var out strings.Builder
	for {
		before, rest, _ := strings.Cut(text, lexical.Placeholder)
		digits, after, closed := strings.Cut(rest, lexical.Placeholder)
		number, err := strconv.Atoi(digits)
		isPlaceholder := closed && err == nil && 0 <= number && number < len(v.expansions)
		if !isPlaceholder {
			return out.String() + text
		}

		// A placeholder that is the whole text needs no copy.
		if out.Len() == 0 && before == "" && after == "" {
			return replacement(v.expansions[number])
		}
		out.WriteString(before)
		out.WriteString(replacement(v.expansions[number]))
		text = after
	}
}
