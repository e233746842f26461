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

// randomFile mixes what the releases read differently. Only a main file includes others.
func randomFile(r *gen.Random, isMain bool) string {
	var text strings.Builder
	for range 1 + r.IntN(4) {
		value := r.Pick("a", "N", "N", `"N"`, "[N]", "M", `"a\`+"\nb\"", "<<EOT\nN\n# included\nEOT", "x/y", "a=b", "u://h")
		line := r.Pick("server-info "+value+";", "server-info "+value+";", "m4_define([N],[n])", "m4_define([M],[m])m4_dnl",
			"timing yes; # included", "/* c */", "// c", r.Pick("# included",
				"## include", "# error x", "# errors", "#warning \"w\""))
		if isMain && r.IntN(2) == 0 {
			line = r.Pick(`#include "x"`, `#include "x"`, `#include "d/?*"`, `#include_once "x"`, "m4_include([x])",
				r.Pick(`#include x`, `#include "x" `, `#include "d/*"`, `#include"x"`, `#include "none?"`))
			line = fmt.Sprintf(r.Pick("%s", "%s", "%s", "m4_ifdef([N],[\n%s\n])", "server-info <<EOT\n%s\nEOT;"), line)
		}
		text.WriteString(line + "\n")
	}
	return text.String()
}

func TestIncludesGlobsCommentsAndMacrosAgreeWithEachDicod(t *testing.T) {
	for _, name := range []string{"dicod-2.11", "dicod-2.12"} {
		t.Run(name, func(t *testing.T) {
			testenv.Enter(t, nil)
			for seed := range *blind {
				r := gen.New(seed)
				files := testenv.Files{"t": randomFile(r, true), "x": randomFile(r, false), "d/a": randomFile(r, false)}
				testenv.Write(t, files)
				want, accepted := daemons[name].ServerInfo(t, "t")
				file, err := readers.Resolve(readers.Options{Daemon: name, NoSettings: true}, "t")
				testenv.Check(t, err)
				result := file.Check(t.Context())
				// What a release reads in a way that nobody can have meant is an error too.
				differs := slices.ContainsFunc(result.Diagnostics, func(d diag.Diagnostic) bool {
					return strings.Contains(d.Message, "#include_once of a file") ||
						strings.Contains(d.Message, "adds nothing to a here-document") || strings.Contains(d.Message, "URL needs quotes")
				})
				if result.Failed() == accepted && !differs {
					t.Fatalf("seed %d: dicod accepts: %v; we say %v\n%q", seed, accepted, result.Diagnostics, files)
				}
				if !result.Failed() {
					got, _ := edit.Get((*tree.Node)(result.Tree), ".server-info[-1]")
					if !slices.Equal(strings.Fields(strings.Join(got, "")), want) {
						t.Fatalf("seed %d: dicod reads %q, and we %q\n%q", seed, want, got, files)
					}
				}
			}
		})
	}
}
