package main

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A file that several hosts share may mean something else to each of them, since
// each includes it from its own main file. So get --effective and explain put
// their question to every host.

// A includerAnswer is the answer to a question for one main file.
type includerAnswer struct {
	main    string // the name of that file
	output  string // what is printed, as text or as JSON
	meaning string // the answer without positions or reasons, for comparing hosts
}

// askEachIncluder calls ask for each main file that includes f, or for f alone if it
// is not shared. It fails if ask fails for any of them.
func askEachIncluder(f readers.File, ask func(readers.File) (includerAnswer, error)) ([]includerAnswer, error) {
	includers, err := f.Includers()
	if err != nil {
		return nil, err
	}
	if len(includers) == 1 {
		answer, err := ask(f)
		return []includerAnswer{answer}, err
	}

	var answers []includerAnswer
	var failures []error
	for _, includer := range includers {
		answer, err := ask(includer)
		if isUsageError(err) || errors.Is(err, context.Canceled) {
			return nil, err
		}
		if err != nil {
			whole := diag.Span(source.Whole(includer.Shown()))
			failures = append(failures, err, diag.Errorf(whole, "there is no answer for this host"))
		}
		answer.main = includer.Shown()
		answers = append(answers, answer)
	}
	return answers, report.Deliver(report.Unique(diag.From(errors.Join(failures...))), nil)
}

func isUsageError(err error) bool { return errors.As(err, new(cli.UsageError)) }

// joinAnswers returns what to print for the answers of some hosts, in the format
// "text" or "json". If the hosts agree, that is the first answer alone. Otherwise
// each line of text starts with its host's main file, as in the output of grep.
func joinAnswers(answers []includerAnswer, format string) (string, error) {
	differs := func(a includerAnswer) bool { return a.meaning != answers[0].meaning }
	if !slices.ContainsFunc(answers, differs) {
		return answers[0].output, nil
	}

	if format == "json" {
		type labelled struct {
			Main   string          `json:"main"`
			Answer json.RawMessage `json:"answer"`
		}
		var all []labelled
		for _, a := range answers {
			all = append(all, labelled{Main: a.main, Answer: json.RawMessage(a.output)})
		}
		encoded, err := json.Marshal(all)
		return string(encoded) + "\n", err
	}

	var out strings.Builder
	for _, a := range answers {
		if a.output == "" { // as for an empty list
			out.WriteString(a.main + ":\n")
		}
		for line := range strings.Lines(a.output) {
			out.WriteString(a.main + ": " + line)
		}
	}
	return out.String(), nil
}
