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

// watched returns the globs of the last registration, and forgets what the server has told.
func (c *client) watched() (globs []string) {
	dir, err := os.Getwd()
	testenv.Check(c.t, err)
	for _, message := range c.told {
		if strings.Contains(message, protocol.MethodClientRegisterCapability) {
			globs = nil
			for _, match := range regexp.MustCompile(`"globPattern":("[^"]*"|{[^}]*})`).FindAllStringSubmatch(message, -1) {
				globs = append(globs, strings.NewReplacer(dir, ".", `"`, "").Replace(match[1]))
			}
		}
	}
	c.told = nil
	return globs
}

func TestWatchers(t *testing.T) {
	files := testenv.Files{
		".grecs.conf": "files t { schema share/help; }", "share/help": "a <n: number>;", "d/a": "", "etc/t": "", "x/part": "",
	}
	c := startWith(t, files, `{"capabilities":{"workspace":{"didChangeWatchedFiles":{"dynamicRegistration":true}}}}`)
	c.expect()
	testenv.Equal(t, c.watched(), []string{"**/.grecs.conf"})

	c.open("etc/t", "#include d/*\n#include x/missing/*\n")
	c.expect()
	testenv.Equal(t, strings.Contains(c.told[1], protocol.MethodClientUnregisterCapability), true)
	testenv.Equal(t, c.watched(),
		[]string{"**/.grecs.conf", "./.grecs.conf", "./d/*", "./etc/.grecs.conf", "./share/*", "./x/*"})

	testenv.Write(t, testenv.Files{"d/new": "b 1;"})
	c.notify(protocol.MethodWorkspaceDidChangeWatchedFiles, `{"changes":[]}`)
	c.expect("new 0.0-0.1 unknown-keyword", "t 0.0-0.12 bad-include")
	testenv.Equal(t, c.watched(), nil)
}

func TestAFileThatOnlyM4ReadsIsWatched(t *testing.T) {
	testenv.Need(t, "m4")
	files := testenv.Files{".grecs.conf": "files t { restricted-m4 yes; }", "macros/a": "m4_define(`N', 1)m4_dnl\n"}
	c := startWith(t, files, `{"capabilities":{"workspace":{"didChangeWatchedFiles":{"dynamicRegistration":true}}}}`)
	c.open("t", "m4_include(`macros/a')n N;\n")
	c.expect()
	testenv.Equal(t, slices.Contains(c.watched(), "./macros/*"), true)
}

func TestWatchersWithRelativePatterns(t *testing.T) {
	c := startWith(t, testenv.Files{".grecs.conf": "", "d/a": ""},
		`{"capabilities":{"workspace":{"didChangeWatchedFiles":{"dynamicRegistration":true,"relativePatternSupport":true}}}}`)
	c.open("t", "#include ./d/a\n")
	c.expect()
	testenv.Equal(t, c.watched(),
		[]string{"**/.grecs.conf", "{baseUri:file://.,pattern:.grecs.conf}", "{baseUri:file://./d,pattern:*}"})
}
