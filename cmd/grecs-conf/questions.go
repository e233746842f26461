package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/report"
)

// The help and the messages of explain get the names of the daemons from their
// descriptions, so a new daemon needs no change in this command.

// A question is one kind of thing that explain can be asked. It reports whether a daemon answers it.
type question func(*daemon.Daemon) bool

func aboutClient(d *daemon.Daemon) bool { return d.ExplainClient != nil }
func aboutLogin(d *daemon.Daemon) bool  { return d.ClientsLogIn }
func aboutUser(d *daemon.Daemon) bool   { return d.ExplainUser != nil }
func aboutEvent(d *daemon.Daemon) bool  { return d.ExplainEvent != nil }

// first returns the first daemon that answers a question. Some daemon answers each.
func first(q question) *daemon.Daemon { return daemon.All()[slices.IndexFunc(daemon.All(), q)] }

// names returns the daemons that answer a question, as in "a, b or c".
func names(q question) string {
	var all []string
	for _, d := range daemon.All() {
		if q(d) {
			all = append(all, d.Name)
		}
	}
	return report.JoinOr(all)
}

func explainAbout() string {
	return fmt.Sprintf(`Usage: grecs-conf explain [OPTION]... FILE
Say what %s does for one client, %s for one event, or %s for one user, and why.
The program is not started. The exit status is 0 whatever the answer is.`,
		names(aboutClient), names(aboutEvent), first(aboutUser).Name)
}

func explainExamples() string {
	var lines []string
	for _, q := range []question{aboutClient, aboutUser, aboutEvent} {
		for _, d := range daemon.All() {
			for _, arguments := range d.ExplainExamples {
				if line := "  grecs-conf explain " + arguments; q(d) && !slices.Contains(lines, line) {
					lines = append(lines, line)
				}
			}
		}
	}
	return strings.Join(lines, "\n")
}

func eventNames() (names []string) {
	for _, d := range daemon.All() {
		names = append(names, d.Events...)
	}
	return names
}
