package mailutils

import (
	"errors"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// NewLoader returns a loader that reads the site-wide file as the named program does.
// release is "3.15" or "3.19".
//
// The loader applies that program's "program" blocks, and skips any block that the struct lacks.
// Numbers are decimal, and a [time.Duration] is written as seconds or in words, such as "1 hour".
//
// The shared blocks get the checks and warnings of grecs-lint --daemon. If program
// is one of Mailutils's own, such as imap4d, then so do its other keywords.
func NewLoader(program, release string) (*grecs.Loader, error) {
	if program == "" {
		return nil, errors.New("mailutils: the program needs a name")
	}
	r, err := findProgramRelease(program, release)
	if err != nil {
		return nil, err
	}
	return r.loader(), nil
}

// newPlainLoader returns a loader for the syntax and the values of
// Mailutils, with no checks. If program is empty, program blocks stay in the tree.
func newPlainLoader(program string) *grecs.Loader {
	return &grecs.Loader{
		Syntax:         grecs.MailutilsSyntax(program),
		LibgrecsValues: true,
		Waivers:        true,
		Secrets:        allKeywords(), // another program's password is in the same file
	}
}

// loader returns a loader with all the checks of the program.
func (r programRelease) loader() *grecs.Loader {
	loader := newPlainLoader(r.name)
	loader.Check = r.check
	return loader
}

// check returns the errors and warnings about a tree. The checks of
// this machine are only registered here, and run if the loader asks for them.
func (r programRelease) check(root *tree.Node) error {
	inspect.SetRelease(root, r.version)
	inspect.OnMachine(root, func(version string) error {
		installed, _ := findProgramRelease(r.name, version) // the version is one of ours
		return installed.checkMachine(root)
	})

	var found inspect.Findings
	r.checkValues(root, &found)
	r.lint(root, &found)
	return found.Err()
}
