package preproc

import (
	"cmp"

	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file tells Loader.Visit of the files that the filter reads on its own, as with m4_include, so
// that a program can watch them too. They are known only from the filter's markers and messages.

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
