//go:build linux

package dicod_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// The smallest scripts that serve a database.
const (
	guileScript = `(define (start name)
  (map (lambda (callback) (cons callback (lambda args "d")))
       '("open" "close" "descr" "define" "match" "output" "result-count")))
`
	pythonScript = `class Root:
    def __init__(self, *args): pass
    def open(self, name): return True
    def close(self): return True
    def descr(self): return "d"
`
)

func TestAMissingScriptDrawsAWarningAndTheRealDicodAgrees(t *testing.T) {
	testenv.Slow(t)
	dir := t.TempDir()
	testenv.Write(t, testenv.Files{
		dir + "/here.scm":        guileScript,
		dir + "/here.py":         pythonScript,
		dir + "/pkg/__init__.py": pythonScript,
		dir + "/pkg/sub.py":      pythonScript,
	})

	for _, tc := range []struct {
		command, handler string
		dropped          bool
	}{
		{command: "guile", handler: "init-script=DIR/here.scm"},
		{command: "guile", handler: "init-script=DIR/gone.scm", dropped: true},
		{command: "guile", handler: "init-script=DIR/here", dropped: true},
		{command: "guile load-path=DIR", handler: "init-script=here"},
		{command: "guile load-path=DIR", handler: "init-script=gone.scm", dropped: true},
		{command: "guile init-script=DIR/gone.scm", handler: "init-script=DIR/here.scm", dropped: true},

		{command: "python", handler: "load-path=/gone:DIR init-script=here"},
		{command: "python", handler: "load-path=DIR init-script=pkg"},
		{command: "python", handler: "load-path=DIR init-script=pkg.sub"},
		{command: "python", handler: "load-path=DIR init-script=gone", dropped: true},
		{command: "python", handler: "load-path=DIR init-script=here.py", dropped: true},
		{command: "python", handler: "init-script=DIR/here", dropped: true},
		{command: "python load-path=DIR", handler: "load-path=/gone init-script=here", dropped: true},
		{command: "python load-path=DIR init-script=gone", handler: "init-script=here"},
		{command: "python load-path=DIR init-script=gone", dropped: true},
	} {
		kind := strings.Fields(tc.command)[0]
		peer.Dicod.NeedModule(t, kind)
		entryPoint := "init-fun=start"
		if kind == "python" {
			entryPoint = "root-class=Root"
		}
		text := fmt.Sprintf("load-module m { command %q; } database { name a; description d; handler \"m %s %s\"; }\n",
			tc.command, entryPoint, tc.handler)
		text = strings.ReplaceAll(text, "DIR", dir)

		wantWarning, wantDatabases := "", "a"
		if tc.dropped {
			wantWarning, wantDatabases = "missing-dictionary", ""
		}
		testenv.Equal(t, warnings(t, text), wantWarning, text)
		testenv.Equal(t, peer.Dicod.Databases(t, text, "127.0.0.1", ""), wantDatabases, text)
	}
}

func TestAScriptThatMayExistDrawsNoWarning(t *testing.T) {
	dir := t.TempDir()
	testenv.Write(t, testenv.Files{
		dir + "/python.so": "", dir + "/a/here.py": "", dir + "/a/fast.cpython-311-x86_64-linux-gnu.so": "",
	})

	for _, handlers := range [][]string{
		{"load-path=relative init-script=unknown"},
		{"load-path=DIR/a init-script=fast"},
		{"load-path=DIR/a init-script=here", "init-script=fast"}, // the first database has extended the path
	} {
		text := "module-load-path DIR; load-module python;\n"
		for i, handler := range handlers {
			text += fmt.Sprintf("database { name d%d; description d; handler \"python %s\"; }\n", i, handler)
		}
		testenv.Equal(t, warnings(t, strings.ReplaceAll(text, "DIR", dir)), "", text)
	}
}

func TestAScriptInItsLanguagesOwnDirectoriesDrawsNoWarning(t *testing.T) {
	for _, tc := range []struct{ kind, script string }{
		{kind: "guile", script: "ice-9/format"},
		{kind: "python", script: "os"},
	} {
		peer.Dicod.NeedModule(t, tc.kind) // the module's package brings the language's library
		text := fmt.Sprintf("load-module %s; database { name a; description d; handler \"%[1]s init-script=%s\"; }\n",
			tc.kind, tc.script)
		testenv.Equal(t, warnings(t, text), "", text)
	}
}
