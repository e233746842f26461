//go:build unix

package direvent_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/direvent"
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

	// The answer's type is not exported, so read it as a user of the JSON would.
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

// No release but 5.2 can be run here, so these values were seen on builds of 5.3 and 5.4.
func TestWaits(t *testing.T) {
	for _, c := range []struct {
		version string
		options []string
		want    bool
	}{
		{version: "5.2", options: nil, want: true},
		{version: "5.3", options: []string{"shell"}, want: true},
		{version: "5.4", options: nil, want: false},
		{version: "5.5", options: nil, want: false},
		{version: "5.2", options: []string{"nowait"}, want: false},
		{version: "5.5", options: []string{"nowait", "wait"}, want: true},
	} {
		release, err := direvent.FindRelease(c.version)
		testenv.Check(t, err)
		testenv.Equal(t, release.Waits(&direvent.Watcher{Options: c.options}), c.want, c.version, fmt.Sprint(c.options))
	}
}

func TestChangeAsksForNewEntriesIn53(t *testing.T) {
	const create, movedTo, modify, closeWrite = 0x100, 0x80, 0x2, 0x8
	release, err := direvent.FindRelease("5.3")
	testenv.Check(t, err)
	testenv.Equal(t, release.Mask(&direvent.Watcher{Events: []string{"change"}}), create|movedTo|modify|closeWrite)
}
