package mailutils

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// The checks of permissions that tls-file-checks chooses among.

// A safetyRule refuses a file if some bits are set in its mode, or in that of its directory.
type safetyRule struct {
	name, fault string
	file, dir   fs.FileMode
	onlyLinks   bool
}

var safetyRules = []safetyRule{
	{name: "awrfil", file: 0o002, fault: "can be written by anyone"},
	{name: "gwrfil", file: 0o020, fault: "can be written by its group"},
	{name: "ardfil", file: 0o004, fault: "can be read by anyone"},
	{name: "grdfil", file: 0o040, fault: "can be read by its group"},
	{name: "linkwrdir", dir: 0o022, onlyLinks: true, fault: "is a link in a directory that others can write"},
	{name: "awrdir", dir: 0o002, fault: "is in a directory that anyone can write"},
	{name: "gwrdir", dir: 0o020, fault: "is in a directory that its group can write"},
}

func (rule safetyRule) refuses(name string) bool {
	file, err := os.Stat(name)
	if err != nil {
		return false
	}
	_, notLink := os.Readlink(name)
	dir, err := os.Stat(filepath.Dir(name))
	return file.Mode()&rule.file != 0 || (err == nil && dir.Mode()&rule.dir != 0 && (notLink == nil || !rule.onlyLinks))
}

// applies reports whether a rule is in force for a kind of file, such as key-file.
func (rule safetyRule) applies(root *tree.Node, kind string) bool {
	byDefault := kind == "key-file" || slices.Contains([]string{"awrfil", "gwrfil", "linkwrdir"}, rule.name)
	applies := byDefault
	for block := range inspect.Named(root, "tls-file-checks") {
		for v := range inspect.Items(inspect.Named(block, kind)) {
			switch strings.TrimLeft(v.Text(), "+-") {
			case "none":
				applies = false
			case "default":
				applies = byDefault
			case "all", rule.name:
				applies = !strings.HasPrefix(v.Text(), "-")
			}
		}
	}
	return applies
}

// checkPermissions warns of a key or a certificate that the server will not use.
func (r programRelease) checkPermissions(root, n *tree.Node, found *inspect.Findings) {
	kind := strings.NewReplacer("ssl-", "", "certificate", "cert").Replace(n.Keyword())
	consequence := "offers no TLS"
	if n.Parent().Parent().Keyword() == "server" {
		consequence = "does not start"
	}
	for _, rule := range safetyRules {
		if name := n.Value().Text(); rule.refuses(name) && rule.applies(root, kind) {
			found.Warnf(n.Value().Span(), code.NoTLS,
				"change the permissions, or allow them with tls-file-checks { "+kind+" (-"+rule.name+"); }",
				"%s %s, so %s %s %s", name, rule.fault, r.name, r.version, consequence)
			return
		}
	}
}
