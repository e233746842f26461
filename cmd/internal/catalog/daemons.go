// Package catalog lists the daemons and the syntaxes that the commands know by name.
package catalog

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A Daemon is one release of a program. Its own package describes it.
type Daemon struct {
	Name       string // as --daemon takes it
	Release    string
	File       string // the usual name of its main file
	NewLoader  func() *grecs.Loader
	NewConfig  func() Config
	CheckFiles func(*tree.Node) error
	Names      daemon.NameRules // nil if no statement refers to another
}

// A Config is a daemon's whole configuration.
type Config interface{ CheckHost() error }

// NoDaemon is the name that selects no daemon, and keeps one from being inferred.
const NoDaemon = "none"

// Daemons returns the known daemons, with the latest release of each first.
func Daemons() []*Daemon {
	direventRelease := func(name, release string) *Daemon {
		return &Daemon{name, release, "direvent.conf", func() *grecs.Loader {
			loader, _ := direvent.NewLoader(release) // the release is valid
			return loader
		}, func() Config { return new(direvent.Config) }, direvent.CheckFiles, nil}
	}
	return []*Daemon{
		{"dicod", "2.11", "dicod.conf", dicod.NewLoader, func() Config { return new(dicod.Config) }, dicod.CheckFiles, dicod.Names()},
		direventRelease("direvent", "5.5"),
		direventRelease("direvent-5.2", "5.2"),
	}
}

// DaemonNames returns what --daemon takes.
func DaemonNames() (all []string) {
	for _, d := range Daemons() {
		all = append(all, d.Name)
	}
	return append(all, NoDaemon)
}

// DaemonNamed returns a daemon, or nil.
func DaemonNamed(name string) *Daemon {
	for _, d := range Daemons() {
		if d.Name == name {
			return d
		}
	}
	return nil
}

// Syntax returns the name of the syntax that the daemon reads.
func (d *Daemon) Syntax() string { return d.NewLoader().Request().Language.Name }

// Keywords returns the daemon's keyword table.
func (d *Daemon) Keywords() *keywords.Table {
	table, _ := keywords.For(d.NewConfig()) // the daemon's tests show that this cannot fail
	return table
}
