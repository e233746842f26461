package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/netip"
	"os"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/tree"
)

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
	e := &explainer{Command: cli.New("grecs-conf explain", explainAbout(), explainExamples())}
	forUser, forLogin, forEvent := first(aboutUser).Name, names(aboutLogin), names(aboutEvent)
	e.Flags.StringVar(&e.from, "from", "",
		"the client's IP `ADDRESS`, or the path of the socket that it connects to")
	e.Flags.StringVar(&e.client.User, "user", "",
		"the `NAME` of "+forUser+"'s user, or that "+forLogin+"'s client logs in as")
	e.Flags.StringVar(&e.userFile, "user-file", "", forUser+": read `FILE` as that user's ~/."+forUser)
	e.Flags.StringArrayVar(&e.client.Groups, "group", nil,
		forLogin+": that user is in the group `NAME` too; may be repeated")
	e.event = e.Choice("event", "", forEvent+": the event `NAME`:", eventNames()...)
	e.Flags.StringVar(&e.file, "file", "", forEvent+": the `PATH` of the file that the event is about")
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

	answers, err := askEachIncluder(f, e.explain)
	if err != nil {
		return e.Fail(err)
	}
	output, err := joinAnswers(answers, *e.format)
	return finish(e.Command, output, err)
}

// explain answers the question for one main file, in the format that was asked for.
func (e *explainer) explain(f readers.File) (includerAnswer, error) {
	answer, notes, err := e.answer(f)
	if err != nil {
		return includerAnswer{}, err
	}
	meaning := answer.Summary() + notes
	if *e.format == "text" {
		return includerAnswer{output: answer.Text() + notes, meaning: meaning}, nil
	}

	fmt.Fprint(os.Stderr, notes)
	encoded, err := json.Marshal(answer)
	return includerAnswer{output: string(encoded) + "\n", meaning: meaning}, err
}

func (e *explainer) problem() string {
	var badAddress error
	if strings.HasPrefix(e.from, "/") {
		e.client.Socket = e.from
	} else if e.from != "" {
		e.client.Addr, badAddress = netip.ParseAddr(e.from)
	}
	namesClient := e.from != "" || e.client.User != "" || e.client.Groups != nil
	namesEvent := *e.event != "" || e.file != ""

	switch {
	case e.Flags.NArg() != 1:
		return "give exactly one file"
	case e.isAboutUser() && !namesEvent && e.client.Groups == nil:
		return ""
	case e.Flags.Changed("user-file"):
		return "--user-file needs --user, and is only for " + first(aboutUser).Name
	case namesClient == namesEvent:
		return fmt.Sprintf("give either --from, for a server, or --event and --file, for %s, or --user, for %s",
			names(aboutEvent), first(aboutUser).Name)
	case namesEvent && (*e.event == "" || e.file == ""):
		return "--event and --file must be used together"
	case namesClient && (e.from == "" || badAddress != nil):
		return "--from needs an IP address, or the absolute path of a socket"
	case e.client.Groups != nil && e.client.User == "":
		return "--group needs --user, since only a user who has logged in has groups"
	}
	return ""
}

func (e *explainer) isAboutUser() bool { return e.from == "" && e.client.User != "" }

// answers reports whether a daemon answers the kind of question that is asked.
func (e *explainer) answers(d *daemon.Daemon) bool {
	switch {
	case e.from != "":
		return aboutClient(d)
	case e.isAboutUser():
		return aboutUser(d)
	}
	return aboutEvent(d)
}

// answer returns what the first release that reads f does. notes has a line for
// each further release whose answer differs.
func (e *explainer) answer(f readers.File) (answer daemon.Answer, notes string, err error) {
	switch d := f.Owner(); {
	case e.isAboutUser() && (f.Daemon == nil || !e.answers(f.Daemon)):
		return nil, "", cli.Usagef(
			"--user needs --daemon=%s; for %s, --from needs an IP address, or the absolute path of a socket",
			first(aboutUser).Name, names(aboutLogin))
	case d != nil && d.Members != nil:
		return nil, "", cli.Usagef("several programs share this file; name one, as in --daemon=%s", d.Members[0].Name)
	case f.Daemon != nil && !e.answers(f.Daemon):
		return nil, "", cli.Usagef("this file is for %s; ask with --from for %s, "+
			"or with --event and --file for %s, or with --user for %s",
			f.Name, names(aboutClient), names(aboutEvent), first(aboutUser).Name)
	}
	ctx, stop := cli.Context(f)
	defer stop()
	var result *engine.Result
	if f.Daemon != nil {
		result = f.Check(ctx)
	} else { // the question says which daemon it is
		f, result = f.CheckAs(ctx, first(e.answers))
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
