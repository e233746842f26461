package main

import (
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

// An explainer is one run of explain. Its options ask one of three questions:
//
//	--from=ADDRESS [--user=NAME]   what a server does for a client
//	--user=NAME                    what a program does for a user
//	--event=NAME --file=PATH       what a watcher does for an event
//
// The daemon's own package works out the answer from the file's tree.
type explainer struct {
	*cli.Command
	read   *cli.ReadFlags
	format *string

	from     string
	client   daemon.Client // client holds --user and --group, and the parsed form of --from.
	userFile string

	event *string
	file  string
}

// newExplain returns the subcommand explain, as newSubcommand does.
func newExplain() (*cli.Command, func() int) {
	e := &explainer{Command: cli.New("grecs-conf explain", explainAbout(), explainExamples())}
	forUser := firstToAnswer(aboutUser).Name
	forLogin := allToAnswer(aboutLogin)
	forEvent := allToAnswer(aboutEvent)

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

// run performs explain, and returns the exit status.
func (e *explainer) run() int {
	e.parseFrom()
	if problem := e.usageProblem(); problem != "" {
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

// parseFrom puts the value of --from in e.client, as a socket or as an address.
// It leaves both unset if the value is neither.
func (e *explainer) parseFrom() {
	if strings.HasPrefix(e.from, "/") {
		e.client.Socket = e.from
	} else if addr, err := netip.ParseAddr(e.from); err == nil {
		e.client.Addr = addr
	}
}

// usageProblem returns what is wrong with the command line, or "".
func (e *explainer) usageProblem() string {
	if e.Flags.NArg() != 1 {
		return "give exactly one file"
	}

	namesEvent := *e.event != "" || e.file != ""
	if e.isAboutUser() && !namesEvent && e.client.Groups == nil {
		return ""
	}

	// The question must be about either a client or an event.
	namesClient := e.from != "" || e.client.User != "" || e.client.Groups != nil
	hasValidFrom := e.client.Socket != "" || e.client.Addr.IsValid()
	switch {
	case e.Flags.Changed("user-file"):
		return "--user-file needs --user, and is only for " + firstToAnswer(aboutUser).Name
	case namesClient == namesEvent:
		return fmt.Sprintf("give either --from, for a server, or --event and --file, for %s, or --user, for %s",
			allToAnswer(aboutEvent), firstToAnswer(aboutUser).Name)
	case namesEvent && (*e.event == "" || e.file == ""):
		return "--event and --file must be used together"
	case namesClient && !hasValidFrom:
		return "--from needs an IP address, or the absolute path of a socket"
	case e.client.Groups != nil && e.client.User == "":
		return "--group needs --user, since only a user who has logged in has groups"
	}
	return ""
}

// isAboutUser reports whether --user is given without --from.
func (e *explainer) isAboutUser() bool { return e.from == "" && e.client.User != "" }

// question returns the kind of question that the options ask.
func (e *explainer) question() question {
	switch {
	case e.from != "":
		return aboutClient
	case e.isAboutUser():
		return aboutUser
	default:
		return aboutEvent
	}
}

// explain answers the question for the one main file f, in the format that was asked for.
func (e *explainer) explain(f readers.File) (includerAnswer, error) {
	if err := e.checkDaemon(f); err != nil {
		return includerAnswer{}, err
	}
	f, roots, err := e.load(f)
	if err != nil {
		return includerAnswer{}, err
	}

	e.client.ReadFile = f.ReadFile
	answer, err := e.ask(f.Release, roots)
	if err != nil {
		return includerAnswer{}, err
	}
	notes := e.notesOnOtherReleases(f, roots, answer)

	meaning := answer.Summary() + notes
	if *e.format == "text" {
		return includerAnswer{output: answer.Text() + notes, meaning: meaning}, nil
	}
	fmt.Fprint(os.Stderr, notes) // standard output has only the JSON
	encoded, err := json.Marshal(answer)
	return includerAnswer{output: string(encoded) + "\n", meaning: meaning}, err
}

// checkDaemon returns a UsageError if the question cannot be put to the daemon of f.
func (e *explainer) checkDaemon(f readers.File) error {
	canAnswer := f.Daemon != nil && e.question()(f.Daemon)
	if e.isAboutUser() && !canAnswer {
		return cli.Usagef(
			"--user needs --daemon=%s; for %s, --from needs an IP address, or the absolute path of a socket",
			firstToAnswer(aboutUser).Name, allToAnswer(aboutLogin))
	}
	if owner := f.Owner(); owner != nil && owner.Members != nil {
		return cli.Usagef("several programs share this file; name one, as in --daemon=%s", owner.Members[0].Name)
	}
	if f.Daemon != nil && !canAnswer {
		return cli.Usagef("this file is for %s; ask with --from for %s, "+
			"or with --event and --file for %s, or with --user for %s",
			f.Name, allToAnswer(aboutClient), allToAnswer(aboutEvent), firstToAnswer(aboutUser).Name)
	}
	return nil
}

// load checks f, and the file of --user-file if there is one. It returns f with
// the release that has read it, and the trees of the files in that order.
func (e *explainer) load(f readers.File) (readers.File, []*tree.Node, error) {
	ctx, stop := cli.Context(f)
	defer stop()

	var result *engine.Result
	if f.Daemon != nil {
		result = f.Check(ctx)
	} else { // the question says which daemon it is
		f, result = f.CheckAs(ctx, firstToAnswer(e.question()))
	}
	roots := []*tree.Node{(*tree.Node)(result.Tree)}

	var userErr error
	if e.Flags.Changed("user-file") {
		userResult := f.UserFile(e.userFile).Check(ctx)
		userErr = userResult.Err(e.Warn)
		if userResult.Tree != nil {
			roots = append(roots, (*tree.Node)(userResult.Tree))
		}
	}

	interrupted := ctx.Err() // this must be read before stop cancels the context
	stop()                   // from here on, a signal ends the process
	if err := result.Err(e.Warn); err != nil {
		return f, nil, err
	}
	if userErr != nil {
		return f, nil, userErr
	}
	return f, roots, interrupted
}

// ask puts the question to release, about the trees that load has returned.
func (e *explainer) ask(release daemon.Release, roots []*tree.Node) (daemon.Answer, error) {
	switch {
	case e.from != "":
		return release.ExplainClient(roots[0], release.Version, e.client)
	case e.isAboutUser():
		return release.ExplainUser(roots, release.Version, e.client.User)
	default:
		return release.ExplainEvent(roots[0], release.Version, *e.event, e.file)
	}
}

// notesOnOtherReleases returns a line for each further release of f whose answer
// differs from first. The check has shown that all the releases read the same trees.
func (e *explainer) notesOnOtherReleases(f readers.File, roots []*tree.Node, first daemon.Answer) string {
	var notes strings.Builder
	for _, other := range f.Others() {
		answer, _ := e.ask(other, roots) // it fails only if the first release has failed
		if answer.Summary() != first.Summary() {
			fmt.Fprintf(&notes, "%s %s differs: %s\n", f.Name, other.Version, answer.Summary())
		}
	}
	return notes.String()
}
