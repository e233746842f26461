package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/netip"
	"os"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/tree"
)

const explainAbout = `Usage: grecs-conf explain [OPTION]... FILE
Say what dicod, imap4d or pop3d does for one client, direvent for one event, or mail for one user, and why.
The program is not started. The exit status is 0 whatever the answer is.`

const explainExamples = `  grecs-conf explain --from=192.0.2.7 /etc/dicod.conf
  grecs-conf explain --from=::1 --user=ann --group=staff /etc/dicod.conf
  grecs-conf explain --daemon=imap4d --from=192.0.2.7 /etc/mailutils.conf
  grecs-conf explain --daemon=mail --user=root /etc/mailutils.conf
  grecs-conf explain --event=create --file=/srv/in/a.png /etc/direvent.conf`

type explainer struct {
	*cli.Command
	read          *cli.ReadFlags
	client        daemon.Client
	from, file    string
	userFile      string
	userTree      *tree.Node
	event, format *string
}

func newExplain() (*cli.Command, func() int) {
	e := &explainer{Command: cli.New("grecs-conf explain", explainAbout, explainExamples)}
	e.Flags.StringVar(&e.from, "from", "",
		"the client's IP `ADDRESS`, or the path of the socket that it connects to")
	e.Flags.StringVar(&e.client.User, "user", "", "the `NAME` of mail's user, or that dicod's client logs in as")
	e.Flags.StringVar(&e.userFile, "user-file", "", "mail: read `FILE` as that user's ~/.mail")
	e.Flags.StringArrayVar(&e.client.Groups, "group", nil, "dicod: that user is in the group `NAME` too; may be repeated")
	e.event = e.Choice("event", "", "direvent: the event `NAME`:", eventNames()...)
	e.Flags.StringVar(&e.file, "file", "", "direvent: the `PATH` of the file that the event is about")
	e.format = e.Choice("format", "text", "print the answer as `FORMAT`:", "text", "json")
	e.read = e.ReadFlags()
	return e.Command, e.run
}

func (e *explainer) run() int {
	if problem := e.problem(); problem != "" {
		return e.UsageFailure(problem)
	}
	options, err := e.read.Options()
	if err != nil {
		return e.Fail(err)
	}
	f, err := cli.Resolve(options, e.Flags.Arg(0))
	if err != nil {
		return e.Fail(err)
	}

	answers, err := askEachHost(f, e.explain)
	if err != nil {
		return e.Fail(err)
	}
	output, err := joinAnswers(answers, *e.format)
	return finish(e.Command, output, err)
}

// explain answers the question for one main file, in the format that was asked for.
func (e *explainer) explain(f readers.File) (hostAnswer, error) {
	answer, notes, err := e.answer(f)
	if err != nil {
		return hostAnswer{}, err
	}
	meaning := answer.Summary() + notes
	if *e.format == "text" {
		return hostAnswer{output: answer.Text() + notes, meaning: meaning}, nil
	}

	fmt.Fprint(os.Stderr, notes)
	encoded, err := json.Marshal(answer)
	return hostAnswer{output: string(encoded) + "\n", meaning: meaning}, err
}

func (e *explainer) problem() string {
	var badAddress error
	if strings.HasPrefix(e.from, "/") {
		e.client.Socket = e.from
	} else if e.from != "" {
		e.client.Addr, badAddress = netip.ParseAddr(e.from)
	}
	switch aboutClient, aboutEvent := e.from+e.client.User != "" || e.client.Groups != nil, *e.event+e.file != ""; {
	case e.Flags.NArg() != 1:
		return "give exactly one file"
	case e.isAboutUser() && !aboutEvent && e.client.Groups == nil:
	case e.Flags.Changed("user-file"):
		return "--user-file needs --user, and is only for mail"
	case aboutClient == aboutEvent:
		return "give either --from, for a server, or --event and --file, for direvent, or --user, for mail"
	case aboutEvent && (*e.event == "" || e.file == ""):
		return "--event and --file must be used together"
	case aboutClient && (e.from == "" || badAddress != nil):
		return "--from needs an IP address, or the absolute path of a socket"
	case e.client.Groups != nil && e.client.User == "":
		return "--group needs --user, since only a user who has logged in has groups"
	}
	return ""
}

func eventNames() (names []string) {
	for _, d := range daemon.All() {
		names = append(names, d.Events...)
	}
	return names
}

func (e *explainer) isAboutUser() bool { return e.from == "" && e.client.User != "" }

// answers reports whether a daemon answers the kind of question that is asked.
func (e *explainer) answers(d *daemon.Daemon) bool {
	switch {
	case e.from != "":
		return d.ExplainClient != nil
	case e.isAboutUser():
		return d.ExplainUser != nil
	}
	return d.ExplainEvent != nil
}

// answer returns what the first release that reads f does. notes has a line for
// each further release whose answer differs.
func (e *explainer) answer(f readers.File) (answer daemon.Answer, notes string, err error) {
	switch d := f.Owner(); {
	case e.isAboutUser() && (f.Daemon == nil || !e.answers(f.Daemon)):
		return nil, "", cli.Usagef(
			"--user needs --daemon=mail; for dicod, --from needs an IP address, or the absolute path of a socket")
	case d != nil && d.Members != nil:
		return nil, "", cli.Usagef("several programs share this file; name one, as in --daemon=imap4d")
	case f.Daemon != nil && !e.answers(f.Daemon):
		return nil, "", cli.Usagef("this file is for %s; ask with --from for dicod, imap4d or pop3d, "+
			"or with --event and --file for direvent, or with --user for mail", f.Name)
	}
	ctx, stop := cli.Context(f)
	defer stop()
	var result *engine.Result
	if f.Daemon != nil {
		result = f.Check(ctx)
	} else { // the question says which daemon it is
		f, result = f.CheckAs(ctx, daemon.All()[slices.IndexFunc(daemon.All(), e.answers)])
	}
	userErr := e.readUserFile(ctx, f)
	interrupted := ctx.Err()
	stop() // from here on, a signal ends the process
	if err := cmp.Or(result.Err(e.Warn), userErr, interrupted); err != nil {
		return nil, "", err
	}
	e.client.ReadFile = f.ReadFile
	answer, err = e.ask(f.Release, result)
	for _, other := range f.Others() { // Check has shown that they read the same tree
		differing, _ := e.ask(other, result) // it fails only if the first has
		if err == nil && differing.Summary() != answer.Summary() {
			notes += fmt.Sprintf("%s %s differs: %s\n", f.Name, other.Version, differing.Summary())
		}
	}
	return answer, notes, err
}

func (e *explainer) readUserFile(ctx context.Context, site readers.File) error {
	if !e.Flags.Changed("user-file") {
		return nil
	}
	result := site.UserFile(e.userFile).Check(ctx)
	e.userTree = (*tree.Node)(result.Tree)
	return result.Err(e.Warn)
}

func (e *explainer) ask(r daemon.Release, result *engine.Result) (daemon.Answer, error) {
	if e.isAboutUser() {
		roots := []*tree.Node{(*tree.Node)(result.Tree)}
		if e.userTree != nil {
			roots = append(roots, e.userTree)
		}
		return r.ExplainUser(roots, r.Version, e.client.User)
	}
	if e.from != "" {
		return r.ExplainClient((*tree.Node)(result.Tree), r.Version, e.client)
	}
	return r.ExplainEvent((*tree.Node)(result.Tree), r.Version, *e.event, e.file)
}
