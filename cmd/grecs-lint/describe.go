package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/m4"
)

// This file tells the user how a file is read: for -v, for -H, and where an option has no effect.

// describeReading performs -v for the file f, whose load has given result.
func describeReading(f readers.File, result *engine.Result) {
	request := f.Request()
	line := func(label, value string) {
		if value == "" {
			value = "none"
		}
		fmt.Fprintf(os.Stderr, "  %-14s%s\n", label+":", value)
	}

	var releases []string
	if f.Daemon != nil {
		releases = append(releases, f.Name+" "+f.Version)
	}
	for _, other := range f.Others() {
		releases = append(releases, other.Name+" "+other.Version)
	}

	fmt.Fprintf(os.Stderr, "reading %s\n", f.Shown())
	line("settings", f.SettingsFile)
	line("daemon", strings.Join(releases, ", "))
	line("syntax", request.Language.Name)
	if request.Root != "" {
		line("root", request.Root)
	}
	line("include path", strings.Join(request.IncludeDirs, ", "))
	line("preprocessor", describeFilter(request.Filter, result.FilterCommand))
}

// describeFilter says which preprocessor has been asked for, and how it was run. It
// returns "" if there is none. The parameter commandLine is nil if it was not started.
func describeFilter(filter engine.Filter, commandLine []string) string {
	if filter.Command != "" {
		return filter.Command // not commandLine, which has the values of -D, and those may be secret
	}
	if !filter.Enabled() && commandLine == nil {
		return ""
	}

	// If m4 has run although nothing asked for it, a file called dicod.conf has called macros.
	kind := "full m4"
	if filter.Restricted || !filter.Enabled() {
		kind = "restricted m4"
	}
	if commandLine == nil {
		return kind + ", which was not started"
	}
	return kind + ", run as " + strings.Join(commandLine, " ")
}

// printIncludeTree performs -H. It prints each included file after one dot for each level of including.
func printIncludeTree(f readers.File, result *engine.Result) {
	for _, included := range result.Includes {
		if _, wasRead := result.IDs[included.Name]; !wasRead {
			continue
		}
		depth := 0
		for at := included.At; at.Valid(); at = at.File().From {
			depth++
		}
		fmt.Fprintln(os.Stderr, strings.Repeat(".", depth), withoutDotSlash(f.Path(included.Name)))
	}
}

// withoutDotSlash returns "a.conf" for "./a.conf". Unlike filepath.Clean, it keeps "link/..".
func withoutDotSlash(name string) string {
	for strings.HasPrefix(name, "./") && len(name) > len("./") {
		name = strings.TrimLeft(name[len("./"):], "/")
	}
	return name
}

// adviseOnOptions returns a warning for each -I and -D in given that can have no effect on f.
// They are only advice, since one command line often serves several machines.
func adviseOnOptions(given readers.Options, f readers.File) diag.List {
	var advice diag.List
	add := func(kind code.Code, message, hint string) {
		d := diag.Diagnostic{Severity: diag.Warning, Code: string(kind), Message: message, Hint: hint}
		if request := f.Request(); !request.Ignores(d) {
			advice = append(advice, d)
		}
	}

	for _, dir := range given.Flags.IncludeDirs {
		if info, err := os.Stat(f.Path(dir)); dir == "" || (err == nil && info.IsDir()) {
			continue
		}
		hint := ""
		if len(filepath.SplitList(dir)) > 1 {
			hint = "each directory needs its own -I"
		}
		add(code.MissingInclude, "-I "+report.Quote(dir)+" has no effect, since there is no such directory", hint)
	}

	if given.Flags.Preprocessor != "" { // another preprocessor may have other names
		return advice
	}
	for _, define := range given.Flags.Defines {
		if name, _, _ := strings.Cut(define, "="); name != "" && !m4.IsName(name) {
			add(code.Macro, "-D "+report.Quote(name)+" has no effect, since m4 never expands such a name",
				"a macro's name has only letters, digits and '_', and does not start with a digit")
		}
	}
	return advice
}
