package check

import (
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A Daemon is one release of a program, and its way of reading files.
type Daemon struct {
	Name       string // as --daemon has it
	SyntaxName string // and --syntax

	file     string // the usual name of its main file
	syntax   grecs.Syntax
	noConcat bool
	runsM4   bool
	dirs     []string
	release  string // of direvent
	config   func() hostChecker
}

type hostChecker interface{ CheckHost() error }

// None is what names no daemon, and stops the guess.
const None = "none"

// daemons returns those that are known, the latest release of each first.
func daemons() []*Daemon {
	newDicod, newDirevent := func() hostChecker { return new(dicod.Config) }, func() hostChecker { return new(direvent.Config) }
	return []*Daemon{
		{Name: "dicod", SyntaxName: "grecs", file: "dicod.conf", runsM4: true, dirs: include.StandardDirs("/usr", "dico", "2.11"), config: newDicod},
		{
			Name: "direvent", SyntaxName: "grecs-2024", file: "direvent.conf", syntax: grecs.Syntax2024(), noConcat: true,
			dirs: []string{"/usr/share/direvent/5.5", "/usr/share/direvent/include"}, release: "5.5", config: newDirevent,
		},
		{
			Name: "direvent-5.2", SyntaxName: "grecs", file: "direvent.conf",
			dirs: []string{"/usr/share/direvent/5.2", "/usr/share/direvent/include"}, release: "5.2", config: newDirevent,
		},
	}
}

// DaemonNames returns what may be given as a daemon's name.
func DaemonNames() (names []string) {
	for _, d := range daemons() {
		names = append(names, d.Name)
	}
	return append(names, None)
}

// DaemonNamed returns a daemon, or nil.
func DaemonNamed(name string) *Daemon {
	for _, d := range daemons() {
		if d.Name == name {
			return d
		}
	}
	return nil
}

// Reads reports whether a syntax is the daemon's.
func (d *Daemon) Reads(syntax grecs.Syntax) bool {
	return (&grecs.Loader{Syntax: syntax}).Request().Language.Name == d.SyntaxName
}

func (d *Daemon) table() *keywords.Table {
	table, _ := keywords.For(d.config()) // the daemons' tests show that it cannot fail
	return table
}

func (d *Daemon) checkHost(root *tree.Node) error {
	config := d.config()
	if err := d.table().Decode(root, config, keywords.Options{}); err != nil {
		return err
	}
	return config.CheckHost()
}

// checkTree returns the errors that the daemon's types cannot see.
func (d *Daemon) checkTree(root *ast.Node, filtered bool) diag.List {
	switch {
	case d.release != "":
		return diag.From(direvent.CheckRelease((*tree.Node)(ast.Salvage(root)), d.release))
	case d.runsM4 && !filtered && root.Child() != nil:
		return checkM4Balance(root.Child())
	}
	return nil
}

// checkM4Balance finds a quote or a comment that dicod's m4 never sees the end of. m4
// knows neither strings nor '#', and dicod goes on with the text before that place.
func checkM4Balance(first *ast.Node) diag.List {
	text, _, _ := first.Span().Bounds()
	data, depth, opened := text.String(), 0, 0
	unclosed := func(start, end int, hint string) diag.List {
		d := diag.Errorf(diag.Span(text.Span(start, end)), "dicod runs m4, which never finds the end of this '%s' and drops the rest of the file", data[start:end])
		d.Code, d.Hint = string(code.Unclosed), hint
		return diag.List{d}
	}
	for off := 0; off < len(data); off++ {
		switch {
		case data[off] == '[':
			if depth++; depth == 1 {
				opened = off
			}
		case data[off] == ']':
			depth = max(0, depth-1)
		case depth == 0 && strings.HasPrefix(data[off:], "/*"):
			length := strings.Index(data[off+2:], "*/")
			if length < 0 {
				return unclosed(off, off+2, "close it with */, or hide it from m4 as [/*]")
			}
			off += length + 3
		}
	}
	if depth > 0 {
		return unclosed(opened, opened+1, "close it with ']', even in a string or a # comment")
	}
	return nil
}
