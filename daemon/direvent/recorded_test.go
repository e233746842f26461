//go:build unix

package direvent_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A recording is what some releases ran for one event of the kernel. In its file, @DIR@ is the watched directory,
// and @RECORD@ a program that notes its arguments.
type recording struct {
	Name, File, Event, On string
	Runs                  map[string][][]string // by a list of releases
}

func TestExplainSaysWhatEachReleaseWasRecordedToDo(t *testing.T) {
	var recordings []recording
	testenv.Check(t, json.Unmarshal([]byte(testenv.Read(t, "../../testdata/daemons/direvent-recorded.json")), &recordings))
	dir := t.TempDir()
	record := dir + "/record"
	testenv.Check(t, os.WriteFile(record, []byte("#!/bin/sh\nprintf '%s\\0' \"$@\"; echo\n"), 0o700))
	for _, c := range recordings {
		for versions, want := range c.Runs {
			for version := range strings.FieldsSeq(versions) {
				t.Run(c.Name+"/"+version, func(t *testing.T) {
					text := strings.NewReplacer("@DIR@", dir, "@RECORD@", record).Replace(c.File)
					got := [][]string{}
					for _, command := range explained(t, version, text, c.Event, dir+"/"+c.On) {
						output, err := exec.CommandContext(t.Context(), command[0], command[1:]...).Output()
						testenv.Check(t, err)
						for run := range strings.Lines(strings.ReplaceAll(string(output), record, "@RECORD@")) {
							got = append(got, strings.Split(strings.TrimSuffix(run, "\x00\n"), "\x00"))
						}
					}
					slices.SortFunc(got, slices.Compare)
					testenv.Equal(t, got, want)
				})
			}
		}
	}
}

// explained returns the commands that explain gives for an event.
func explained(t *testing.T, version, text, event, file string) (commands [][]string) {
	t.Helper()
	release := daemon.Lookup("direvent-" + version)[0]
	answer, err := release.ExplainEvent(testenv.MustParse(t, *release.Loader(), text), version, event, file)
	testenv.Check(t, err)
	encoded, err := json.Marshal(answer)
	testenv.Check(t, err)
	var decoded struct {
		Watchers []struct{ Arguments []string }
	}
	testenv.Check(t, json.Unmarshal(encoded, &decoded))
	for _, w := range decoded.Watchers {
		if w.Arguments != nil {
			commands = append(commands, w.Arguments)
		}
	}
	return commands
}

func TestTheTwoFormsOfEnvironApplyInTheOrderOfTheFile(t *testing.T) {
	const text = `watcher { path /a; environ "V=1"; environ { set "W=$V"; } environ "V=2"; command "/x $V $W"; }`
	testenv.Equal(t, explained(t, "5.5", text, "create", "/a/b"), [][]string{{"/x", "2", "1"}})
}
