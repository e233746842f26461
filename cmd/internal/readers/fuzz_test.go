package readers_test

import (
	"io"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// Every daemon must give any text diagnostics whose regions and fixes can be shown.
func FuzzVerdict(f *testing.F) {
	f.Add("# grecs-lint: ignore missing-semicolon\nuser = “a”\nb \"x”;\n" +
		"#inlcude p\n#include \"t*\"\nc <<E\nF;\nd <<E\nE;\ne { f=1 }")
	f.Add("acl a { allow group (b) from 1.2.3.4/8; } load-module (c); " +
		"database { name d; handler c; database e; } strategy s { deny-all t; } alias a b;")
	f.Add("syslog { facility 3; } watcher { path a recursive 1; event (write); " +
		"file \"/a/i\"; command b; option wait; environ { set a; } }")

	root := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range daemon.Names() {
			found := check(t, readers.Options{Daemon: name, Flags: grecs.Loader{Root: root, Portable: true}}, text)
			testenv.Check(t, diag.Print(io.Discard, found))
			for _, d := range found {
				new(region.Finder).Of(d.Span) // this must not panic
				if d.Fix != nil && cli.DescribeFix(d.Fix) == "" {
					t.Errorf("the fix of %v has no description", d)
				}
			}
		}
	})
}
