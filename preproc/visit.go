package preproc

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file finds the files that the filter reads on its own, as with m4_include, so that a program can
// watch them and make can depend on them. GNU m4 lists them when it is asked to. For any other filter,
// only the files that its markers and messages name are known.

// traceOptions returns the options that make m4 report its files on standard error, or nil if there is no
// use for that. The lines are like these:
//
//	m4debug: input read from inc/macros.m4
//	m4trace: -1- m4_sinclude(local.m4)
//
// The first form misses a file that undivert copies, and one that sinclude does not find, so the calls
// of those two builtins are traced.
func (f *filter) traceOptions() []string {
	// Even if nobody wants visits, we need to know the included files in order to find the macros that they define.
	mayReadFiles := f.isGNU && f.sharesFileSystem()
	if !mayReadFiles || (!f.wantsVisits() && !strings.Contains(f.input.String(), "include(")) {
		return nil
	}
	return []string{"-dai", "-tm4_sinclude", "-tm4_undivert", "-tsinclude", "-tundivert"}
}

// tracedLine matches the end of a line that traceOptions has asked for. Its groups are the name of a file that
// is read, the argument of sinclude, and the arguments of undivert. Old versions of m4 write "m4 debug".
var tracedLine = lexical.Regexp(`(?:m4 ?debug: input (?:read from (.*)|reverted to .*|exhausted)|` +
	`m4trace: -\d+- (?:m4_)?(?:sinclude(?:\((.*)\))?|undivert(?:\((.*)\))?))\n$`)

// A fileTrace is m4's standard error. It takes out the lines that name files, so that they are neither
// shown nor counted against the limit on messages.
type fileTrace struct {
	messages *cappedText // receives the rest
	own      []string    // the names of the texts that we pass to m4
	limit    int         // how many names are kept

	read   []string // the files that m4 has read, as it has found them
	sought []string // the names that m4 has looked for, whether or not it has found them

	line []byte // the start of a line whose end has yet to come
	seen map[string]bool
}

// Write takes the next part of m4's standard error. It never fails.
func (t *fileTrace) Write(p []byte) (int, error) {
	for part := range bytes.Lines(p) {
		t.line = append(t.line, part...)
		if bytes.HasSuffix(part, []byte("\n")) || len(t.line) > maxStderr {
			t.flush()
		}
	}
	return len(p), nil
}

// flush processes the line that has been collected.
func (t *fileTrace) flush() {
	line := string(t.line)
	t.line = t.line[:0]

	// A message of the user's that has no newline may stand before the match. A refusal always stays.
	match := tracedLine().FindStringSubmatch(line)
	if match != nil && !refusal().MatchString(line) {
		line = strings.TrimSuffix(line, match[0])
		t.read = t.appendNew(t.read, match[1])
		t.sought = t.appendNew(t.sought, match[2])
		for argument := range strings.SplitSeq(match[3], ", ") {
			if _, err := strconv.Atoi(argument); err != nil { // a number names a diversion
				t.sought = t.appendNew(t.sought, argument)
			}
		}
	}
	_, _ = t.messages.Write([]byte(line))
}

// appendNew appends name to names, unless it is empty, is one of our own texts, or has been seen before.
func (t *fileTrace) appendNew(names []string, name string) []string {
	if name == "" || t.seen[name] || slices.Contains(t.own, name) || len(t.seen) >= t.limit {
		return names
	}
	if t.seen == nil {
		t.seen = map[string]bool{}
	}
	t.seen[name] = true
	return append(names, name)
}

// visitTraced makes the load depend on the files that m4 has read or looked for in run.
func (f *filter) visitTraced(run execution) {
	f.filesRead = run.read
	for _, name := range run.read {
		f.visit(name)
	}

	// m4 looks in the working directory, then on its include path, and then in M4PATH.
	dirs := slices.Concat([]string{"."}, f.m4Dirs(), filepath.SplitList(os.Getenv("M4PATH")))
	for _, name := range run.sought {
		if filepath.IsAbs(name) {
			f.visit(name)
			continue
		}
		for _, dir := range dirs {
			candidate := filepath.Join(dir, name)
			f.visit(candidate)
			if f.job.Files.Present(candidate) {
				break
			}
		}
	}
}

// wantsVisits reports whether the load has a Visit function to which the filter's file names mean something.
func (f *filter) wantsVisits() bool {
	return f.sharesFileSystem() && f.job.Files.Visit != nil
}

// visit reports to Loader.Visit a file that the filter has read or looked for, unless it is the setup
// or the input.
func (f *filter) visit(name string) {
	isSetupOrInput := name == f.setupName || name == f.setupArg || f.isInput(name)
	if f.wantsVisits() && !isSetupOrInput {
		f.job.Files.Visit(name)
		f.job.DependOn(name)
	}
}

// namedFile matches the three ways in which m4 names a file. Each has one group, for the name.
var namedFile = lexical.Regexp(`(?m)` +
	`#line \d+ "([^"\n]+)"$|` + // in a marker
	`^\S*m4: ?([^:\n]+):\d+:|` + // as the place of a message
	"cannot open [`'‘]([^'’\n]+)") // as missing

// visitNamed visits the files that are mentioned in text, which is all that a failed filter has printed.
// A change to any of these files may fix the failure.
func (f *filter) visitNamed(text string) {
	if !f.wantsVisits() {
		return
	}

	for _, match := range namedFile().FindAllStringSubmatch(text, f.job.Limits.Inclusions) {
		inMarker, inMessage, missing := match[1], match[2], match[3]
		f.visit(cmp.Or(inMarker, inMessage, missing))
		if missing != "" {
			f.job.Files.Search(missing) // visits each place on the include path where it may appear
		}
	}
}
