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

// aboutClient is the question of --from: is a client admitted, and what is it offered?
func aboutClient(d *daemon.Daemon) bool { return d.ExplainClient != nil }

// aboutLogin is the question of --from with --user, for a client that logs in.
func aboutLogin(d *daemon.Daemon) bool { return d.ClientsLogIn }

// aboutUser is the question of --user alone: what does the program do for that user?
func aboutUser(d *daemon.Daemon) bool { return d.ExplainUser != nil }

// aboutEvent is the question of --event and --file: which watchers run?
func aboutEvent(d *daemon.Daemon) bool { return d.ExplainEvent != nil }

// firstToAnswer returns the first daemon that answers q. Every question has such a daemon.
func firstToAnswer(q question) *daemon.Daemon {
	all := daemon.All()
	return all[slices.IndexFunc(all, q)]
}

// allToAnswer returns the names of the daemons that answer q, as in "a, b or c".
func allToAnswer(q question) string {
	var names []string
	for _, d := range daemon.All() {
		if q(d) {
			names = append(names, d.Name)
		}
	}
	return report.JoinOr(names)
}

// explainAbout returns the start of the help of explain.
func explainAbout() string {
	return fmt.Sprintf(`Usage: grecs-conf explain [OPTION]... FILE
Say what %s does for one client, %s for one event, or %s for one user, and why.
The program is not started. The exit status is 0 whatever the answer is.`,
		allToAnswer(aboutClient), allToAnswer(aboutEvent), firstToAnswer(aboutUser).Name)
}

// explainExamples returns the daemons' examples for the help of explain, grouped by question.
func explainExamples() string {
	var lines []string
	for _, q := range []question{aboutClient, aboutUser, aboutEvent} {
		for _, d := range daemon.All() {
			if !q(d) {
				continue
			}
			for _, arguments := range d.ExplainExamples {
				if line := "  grecs-conf explain " + arguments; !slices.Contains(lines, line) {
					lines = append(lines, line)
				}
			}
		}
	}
	return strings.Join(lines, "\n")
}

// eventNames returns the words that --event takes.
func eventNames() []string {
	var names []string
	for _, d := range daemon.All() {
		names = append(names, d.Events...)
	}
	return names
}
