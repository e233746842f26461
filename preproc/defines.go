package preproc

import (
	"errors"
	"fmt"
	"strings"
)

// This file passes the request's defines to m4. It writes them as calls of m4's builtin "define", and
// does not use the option -D. Old versions of m4, such as the one in macOS, apply every -D before they
// read any file. A macro called "index" would then be renamed by the setup, and a macro called "define"
// would keep the prelude from restricting m4.

// definitions returns the calls that m4 is to read before its setup, and those that it is to read after
// the embedded setup. Both are "" for a command of the user's, which gets options instead.
func (f *filter) definitions() (beforeSetup, afterSetup string, err error) {
	if f.job.Filter.Command != "" {
		return "", "", nil
	}

	var early, late []string
	for _, define := range f.job.Filter.Defines {
		// Defined before our setup, a name such as "format" would be renamed with the builtins.
		name, _, _ := strings.Cut(define, "=")
		if f.embeddedSetup && strings.Contains(f.setup, "`"+name+"'") {
			late = append(late, define)
		} else {
			early = append(early, define)
		}
	}

	beforeSetup, err = defineCalls("", early)
	if err != nil {
		return "", "", err
	}
	afterSetup, err = defineCalls("m4_", late)
	return beforeSetup, afterSetup, err
}

// defineCalls returns the text that defines each NAME or NAME=VALUE in defines, for an m4 that has its
// default quotes, and whose builtins have the given prefix. The text prints nothing.
//
// A value may hold unbalanced quotes, so the calls use two control characters in their place. With < and >
// for those characters, the text is:
//
//	changequote(`<',`>')define(<NAME>,<VALUE>)changequote(<`>,<'>)
func defineCalls(prefix string, defines []string) (string, error) {
	if len(defines) == 0 {
		return "", nil
	}

	const controls = "\x01\x02\x03\x04\x05\x06\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17"
	all := strings.Join(defines, "")
	var unused []rune
	for _, c := range controls {
		if !strings.ContainsRune(all, c) {
			unused = append(unused, c)
		}
	}
	if len(unused) < 2 {
		return "", errors.New("the defines hold too many different control characters")
	}
	quote := func(text string) string { return string(unused[0]) + text + string(unused[1]) }

	var calls strings.Builder
	fmt.Fprintf(&calls, "%schangequote(`%c',`%c')", prefix, unused[0], unused[1])
	for _, define := range defines {
		name, value, _ := strings.Cut(define, "=")
		fmt.Fprintf(&calls, "%sdefine(%s,%s)", prefix, quote(name), quote(value))
	}
	fmt.Fprintf(&calls, "%schangequote(%s,%s)", prefix, quote("`"), quote("'"))
	return calls.String(), nil
}
