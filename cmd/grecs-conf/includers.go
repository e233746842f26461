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

// A shared fragment may mean something else in each main file that includes it.
// So get --effective and explain put their question to every includer. Messages
// call an includer a host, as the user's pages do.

// An includerAnswer is the answer to a question for one main file.
type includerAnswer struct {
	main    string // main is the name of the main file.
	output  string // output is what is printed, as text or as JSON.
	meaning string // meaning is the answer without positions or reasons, by which includers are compared.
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
			return nil, err // the other includers would fail in the same way
		}
		if err != nil {
			whole := diag.Span(source.Whole(includer.Shown()))
			failures = append(failures, err, diag.Errorf(whole, "there is no answer for this host"))
		}
		answer.main = includer.Shown()
		answers = append(answers, answer)
	}

	// A mistake in the fragment itself is found through every includer.
	distinct := report.Unique(diag.From(errors.Join(failures...)))
	return answers, report.Deliver(distinct, nil)
}

// isUsageError reports whether err is a mistake on the command line.
func isUsageError(err error) bool { return errors.As(err, new(cli.UsageError)) }

// joinAnswers returns what to print for answers, in the format "text" or "json".
// If the includers agree, that is the first answer alone.
func joinAnswers(answers []includerAnswer, format string) (string, error) {
	differs := func(a includerAnswer) bool { return a.meaning != answers[0].meaning }
	if !slices.ContainsFunc(answers, differs) {
		return answers[0].output, nil
	}
	if format == "json" {
		return labelledJSON(answers)
	}
	return labelledText(answers), nil
}

// labelledJSON returns an array with {"main": ..., "answer": ...} for each of answers.
func labelledJSON(answers []includerAnswer) (string, error) {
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

// labelledText returns the lines of answers, each after the name of its main file,
// as in the output of grep.
func labelledText(answers []includerAnswer) string {
	var out strings.Builder
	for _, a := range answers {
		if a.output == "" { // as for an empty list
			out.WriteString(a.main + ":\n")
		}
		for line := range strings.Lines(a.output) {
			out.WriteString(a.main + ": " + line)
		}
	}
	return out.String()
}
