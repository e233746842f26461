//go:build unix

package edit_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/grecs-go/grecs"
	_ "github.com/grecs-go/grecs/daemon/direvent"
	_ "github.com/grecs-go/grecs/daemon/mailutils"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A portConfig has a validator that relies on the struct being whole.
type portConfig struct {
	Workers int
	Server  []struct {
		Port *int `grecs:",required"`
		Peer keywords.At[string]
	}
}

func (c *portConfig) ValidateGrecs(*tree.Node) error {
	var errs []error
	for _, server := range c.Server {
		if *server.Port == 0 {
			errs = append(errs, errors.New("port 0 is reserved"))
		}
		if server.Peer.Value == "nobody" {
			errs = append(errs, diag.Errorf(server.Peer.Span, "there is no such peer"))
		}
	}
	return errors.Join(errs...)
}

func TestValidatorsJudgeEditsOfFilesWithErrors(t *testing.T) {
	table, err := keywords.For(new(portConfig))
	testenv.Check(t, err)
	editor := edit.Editor{Loader: &grecs.Loader{Keywords: table}, AllowOldErrors: true}

	checkEdits(t, editor, []editCase{
		// The validator would panic on a server that has no port.
		{text: "server { } server { }", command: "set|.server[1].port|1", result: "server { port 1; } server { }"},
		{text: "server { port x; }", command: "set|.workers|1", result: "server { port x; }\nworkers 1;"},

		// An old error does not hide one that the edit adds.
		{text: "workers x; server { port 1; }", command: "set|.server.port|0", refusal: "reserved\nwould add"},
		{text: "server { port 1; } server { port x; }", command: "set|.server[1].port|0", refusal: "reserved\nwould add"},
		{text: "server { port x; }", command: "set|.server.port|0", refusal: "reserved\nwould add"},

		// A repair is not blamed for a mistake that it uncovers.
		{text: "server { peer nobody; }", command: "set|.server.port|1", result: "server { peer nobody; port 1; }"},
		{
			text:    "server { peer nobody; } server { port 1; }",
			command: "set|.server[2].peer|nobody", refusal: "no such peer\nwould add",
		},
	})
}

// withoutChecks returns a copy of loader that accepts any file that parses.
func withoutChecks(loader *grecs.Loader) *grecs.Loader {
	unchecked := *loader
	unchecked.Keywords = nil
	unchecked.Check = nil
	unchecked.Portable = false
	return &unchecked
}

// randomPath returns the path of a statement or a block in the file "t", such as .server[2].port[1].
// It fails if the file is empty or does not parse.
func randomPath(t *testing.T, r *gen.Random, loader *grecs.Loader) (path string, ok bool) {
	t.Helper()
	block, err := withoutChecks(loader).ParseFile(t.Context(), "t")
	if err != nil {
		return "", false
	}

	// Descend at least one level, and then go on three times out of four.
	for path == "" || r.IntN(4) > 0 {
		var children []*tree.Node
		var steps []string
		counts := map[string]int{}
		for n := range block.Children() {
			counts[n.Keyword()]++
			children = append(children, n)
			steps = append(steps, fmt.Sprintf(".%s[%d]", n.Keyword(), counts[n.Keyword()]))
		}
		if children == nil {
			break
		}

		i := r.IntN(len(children))
		block = children[i]
		path += steps[i]
	}
	return path, path != ""
}

// randomCommand returns a command that removes the node at path, or gives it a value that may well be wrong.
func randomCommand(r *gen.Random, path string) string {
	value := r.Pick("x", "0", "-1", "", "a b", "yes")
	return r.Pick("unset|"+path, "unset|"+path, "set|"+path+"|"+value, "list|"+path+"|"+value)
}

// No edit may panic, whatever is wrong with the file, and none may make a good file fail.
func TestRandomEditsOfDamagedFiles(t *testing.T) {
	for _, c := range []struct{ daemon, sample string }{
		{daemon: "dicod-2.11", sample: "large/dicod.conf"},
		{daemon: "dicod-2.12", sample: "dicod.conf"},
		{daemon: "direvent-5.2", sample: "large/direvent.conf"},
		{daemon: "direvent-5.5", sample: "direvent.conf"},
		{daemon: "imap4d-3.15", sample: "mailutils.conf"},
		{daemon: "pop3d-3.19", sample: "mailutils.conf"},
	} {
		t.Run(c.daemon, func(t *testing.T) {
			sample := testenv.Read(t, "../testdata/daemons/"+c.sample)
			loader := daemon.Lookup(c.daemon)[0].Loader()
			if loader.RestrictedM4 {
				testenv.Need(t, "m4")
			}
			testenv.Enter(t, nil)

			editsOfDamagedFiles := 0
			for seed := range gen.Count(60) {
				editsOfDamagedFiles += editDamagedFile(t, gen.New(seed), sample, loader)
			}
			if editsOfDamagedFiles == 0 {
				t.Error("no damaged file was edited")
			}
		})
	}
}

// editDamagedFile damages a sample by edits that nothing checks, and then tries edits that
// loader checks. It returns how many of the checked edits were made to a file that had errors.
func editDamagedFile(t *testing.T, r *gen.Random, sample string, loader *grecs.Loader) (count int) {
	t.Helper()
	testenv.Write(t, testenv.Files{"t": sample})

	damager := edit.Editor{Loader: withoutChecks(loader), All: true}
	for range r.IntN(4) {
		if path, ok := randomPath(t, r, loader); ok {
			_ = apply(t, damager, randomCommand(r, path)) // it may be refused
		}
	}

	// Blocks that all lack a required keyword are what a validator expects least.
	_ = apply(t, damager, "unset|.%."+r.Pick("name", "handler", "path", "command", "port", "none"))

	for range 3 {
		path, ok := randomPath(t, r, loader)
		if !ok {
			break
		}

		text := testenv.Read(t, "t")
		_, errBefore := loader.ParseFile(t.Context(), "t")
		command := randomCommand(r, path)
		refusal := apply(t, edit.Editor{Loader: loader, AllowOldErrors: true}, command)
		_, errAfter := loader.ParseFile(t.Context(), "t")

		if errBefore == nil && errAfter != nil {
			t.Fatalf("%s has added an error: %v\nThe file was:\n%s", command, errAfter, text)
		}
		if errBefore != nil && refusal == nil {
			count++
		}
	}
	return count
}
