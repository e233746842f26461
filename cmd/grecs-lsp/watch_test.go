package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// watchingEditor holds the parameters of "initialize" for an editor that can watch files for the server.
const watchingEditor = `{"capabilities":{"workspace":{"didChangeWatchedFiles":{"dynamicRegistration":true}}}}`

// globPattern finds a glob in the JSON of a registration. The glob is a string, or an object with a base URI.
var globPattern = regexp.MustCompile(`"globPattern":("[^"]*"|{[^}]*})`)

// watched returns the globs of the last registration in c.told, and then empties c.told.
// The globs are written without quotes, and with "." for the working directory.
func (c *client) watched() []string {
	dir, err := os.Getwd()
	testenv.Check(c.t, err)
	shorten := strings.NewReplacer(dir, ".", `"`, "")

	var lastRegistration string
	for _, message := range c.told {
		if strings.Contains(message, protocol.MethodClientRegisterCapability) {
			lastRegistration = message
		}
	}
	c.told = nil

	var globs []string
	for _, match := range globPattern.FindAllStringSubmatch(lastRegistration, -1) {
		globs = append(globs, shorten.Replace(match[1]))
	}
	return globs
}

func TestWatchers(t *testing.T) {
	files := testenv.Files{
		".grecs.conf": "files t { schema share/help; }",
		"share/help":  "a <n: number>;",
		"d/a":         "",
		"etc/t":       "",
		"x/part":      "",
	}

	// With no file open, only the settings are watched.
	c := startWith(t, files, watchingEditor)
	c.expect()
	testenv.Equal(t, c.watched(), []string{"**/.grecs.conf"})

	// Opening a file replaces the registration. The parent of a missing directory is watched in its place.
	c.open("etc/t", "#include d/*\n#include x/missing/*\n")
	c.expect()
	checkContains(t, c.told[1], protocol.MethodClientUnregisterCapability)
	testenv.Equal(t, c.watched(),
		[]string{"**/.grecs.conf", "./.grecs.conf", "./d/*", "./etc/.grecs.conf", "./share/*", "./x/*"})

	// A new file in a watched directory is checked, and needs no new registration.
	testenv.Write(t, testenv.Files{"d/new": "b 1;"})
	c.notify(protocol.MethodWorkspaceDidChangeWatchedFiles, `{"changes":[]}`)
	c.expect("new 0.0-0.1 unknown-keyword", "t 0.0-0.12 bad-include")
	testenv.Equal(t, c.watched(), nil)
}

func TestAFileThatOnlyM4ReadsIsWatched(t *testing.T) {
	testenv.Need(t, "m4")
	files := testenv.Files{".grecs.conf": "files t { restricted-m4 yes; }", "macros/a": "m4_define(`N', 1)m4_dnl\n"}
	c := startWith(t, files, watchingEditor)
	c.open("t", "m4_include(`macros/a')n N;\n")
	c.expect()

	if globs := c.watched(); !slices.Contains(globs, "./macros/*") {
		t.Errorf("%q lacks the directory macros", globs)
	}
}

func TestWatchersWithRelativePatterns(t *testing.T) {
	c := startWith(t, testenv.Files{".grecs.conf": "", "d/a": ""},
		`{"capabilities":{"workspace":{"didChangeWatchedFiles":{"dynamicRegistration":true,"relativePatternSupport":true}}}}`)
	c.open("t", "#include ./d/a\n")
	c.expect()
	testenv.Equal(t, c.watched(),
		[]string{"**/.grecs.conf", "{baseUri:file://.,pattern:.grecs.conf}", "{baseUri:file://./d,pattern:*}"})
}
