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
type Variables struct {
	Lookup func(name string) (string, bool)

	assigned map[string]string
	held     []held
	numbers  map[string]int // the last for each reference
}

type held struct{ value, reference string }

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

// Hold records the value of a reference, and appends its placeholder.
func (v *Variables) Hold(out []byte, value, reference string) []byte {
	number, seen := v.numbers[reference]
	if !seen || v.held[number].value != value {
		if v.numbers == nil {
			v.numbers = map[string]int{}
		}
		number = len(v.held)
		v.held, v.numbers[reference] = append(v.held, held{value, reference}), number
	}
	return append(strconv.AppendInt(append(out, lexical.Placeholder...), int64(number), 10), lexical.Placeholder...)
}

// Resolve returns text with each value in its place, passed through spell unless that is nil.
func (v *Variables) Resolve(text string, spell func(string) string) string {
	return v.replace(text, func(h held) string {
		if spell == nil {
			return h.value
		}
		return spell(h.value)
	})
}

// References returns text with each placeholder as it was written.
func (v *Variables) References(text string) string {
	return v.replace(text, func(h held) string { return h.reference })
}

func (v *Variables) replace(text string, with func(held) string) string {
	if v == nil || !strings.Contains(text, lexical.Placeholder) {
		return text
	}
	var out strings.Builder
	for {
		before, rest, _ := strings.Cut(text, lexical.Placeholder)
		number, after, closed := strings.Cut(rest, lexical.Placeholder)
		i, err := strconv.Atoi(number)
		if !closed || err != nil || i < 0 || i >= len(v.held) {
			return out.String() + text
		}
		if out.Len() == 0 && before == "" && after == "" {
			return with(v.held[i])
		}
		out.WriteString(before)
		out.WriteString(with(v.held[i]))
		text = after
	}
}
