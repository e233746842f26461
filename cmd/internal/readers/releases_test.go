//go:build linux

package readers_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

// A fileKind says whether a random file may include others. Only a main file does.
type fileKind int

const (
	mainFile fileKind = iota
	includedFile
)

// randomFile returns a few lines of what the releases of dicod read differently:
// macros, comments, here-documents and includes.
func randomFile(r *gen.Random, kind fileKind) string {
	var text strings.Builder
	for range 1 + r.IntN(4) {
		value := r.Pick("a", "N", "N", `"N"`, "[N]", "M", `"a\`+"\nb\"", "<<EOT\nN\n# included\nEOT", "x/y", "a=b", "u://h")
		line := r.Pick("server-info "+value+";", "server-info "+value+";", "m4_define([N],[n])", "m4_define([M],[m])m4_dnl",
			"timing yes; # included", "/* c */", "// c", r.Pick("# included",
				"## include", "# error x", "# errors", "#warning \"w\""))

		if kind == mainFile && r.IntN(2) == 0 {
			line = r.Pick(`#include "x"`, `#include "x"`, `#include "d/?*"`, `#include_once "x"`, "m4_include([x])",
				r.Pick(`#include x`, `#include "x" `, `#include "d/*"`, `#include"x"`, `#include "none?"`))
			line = fmt.Sprintf(r.Pick("%s", "%s", "%s", "m4_ifdef([N],[\n%s\n])", "server-info <<EOT\n%s\nEOT;"), line)
		}
		text.WriteString(line + "\n")
	}
	return text.String()
}

func TestIncludesGlobsCommentsAndMacrosAgreeWithEachDicod(t *testing.T) {
	for _, dicod := range dicods {
		t.Run(dicod.name, func(t *testing.T) {
			testenv.Enter(t, nil)
			for seed := range *blind {
				compareServerInfo(t, dicod, seed)
			}
		})
	}
}

// compareServerInfo writes the random files for seed. It checks that dicod has our
// verdict on them, and ends up with the same server-info.
func compareServerInfo(t *testing.T, dicod realDaemon, seed int) {
	t.Helper()
	r := gen.New(seed)
	files := testenv.Files{
		"t":   randomFile(r, mainFile),
		"x":   randomFile(r, includedFile),
		"d/a": randomFile(r, includedFile),
	}
	testenv.Write(t, files)
	want, accepted := dicod.program.ServerInfo(t, "t")

	file, err := readers.Resolve(readers.Options{Daemon: dicod.name, NoSettings: true}, "t")
	testenv.Check(t, err)
	result := file.Check(t.Context())
	if result.Failed() == accepted && !slices.ContainsFunc(result.Diagnostics, isStricterThanDicod) {
		t.Fatalf("seed %d: dicod accepts: %v; we say %v\n%q", seed, accepted, result.Diagnostics, files)
	}
	if result.Failed() {
		return
	}

	got, _ := edit.Get((*tree.Node)(result.Tree), ".server-info[-1]")
	if !slices.Equal(strings.Fields(strings.Join(got, "")), want) {
		t.Fatalf("seed %d: dicod reads %q, and we %q\n%q", seed, want, got, files)
	}
}

// isStricterThanDicod reports whether d refuses what a release accepts, but reads
// in a way that nobody can have meant.
func isStricterThanDicod(d diag.Diagnostic) bool {
	return strings.Contains(d.Message, "#include_once of a file") ||
		strings.Contains(d.Message, "adds nothing to a here-document") ||
		strings.Contains(d.Message, "URL needs quotes")
}
