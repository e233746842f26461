package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// lintOutput returns the standard output of grecs-lint for args, whatever its status is.
func lintOutput(t *testing.T, args ...string) []byte {
	t.Helper()
	output, _ := exec.CommandContext(t.Context(), "grecs-lint", args...).Output()
	return output
}

func TestSARIF(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		"main.conf": "#include \"a b.conf\"\nc \"\\d\";\n", "a b.conf": "a \"😀\"; b = 1;\r\n", "good.conf": "",
	})

	// Another implementation of SARIF must find the output valid.
	for _, files := range [][]string{{"good.conf"}, {"main.conf", "none.conf"}} {
		report, err := sarif.FromBytes(lintOutput(t, append(files, "--format=sarif")...))
		testenv.Check(t, err)
		testenv.Check(t, report.Validate())
	}

	var log sarifLog
	testenv.Check(t, json.Unmarshal(lintOutput(t, "--format=sarif", "main.conf", "none.conf"), &log))
	results := log.Runs[0].Results
	if len(results) != 3 {
		t.Fatalf("there are %d results, want 3", len(results))
	}
	for i, want := range []string{"error equals-sign", "warning unknown-escape", "error unreadable"} {
		rule := log.Runs[0].Tool.Driver.Rules[results[i].RuleIndex]
		testenv.Equal(t, results[i].Level+" "+rule.ID, want, fmt.Sprint("result ", i))
	}

	// The missing file has no line, so it gets the region at its start.
	fileStart := sarifRegion{StartLine: 1, StartColumn: 1, EndLine: 1, EndColumn: 1}
	testenv.Equal(t, results[2].Locations[0].Physical.Region, fileStart)

	// The equals sign is in an included file, after an emoji that takes two columns.
	equalsSign := sarifRegion{StartLine: 1, StartColumn: 11, EndLine: 1, EndColumn: 13}
	testenv.Equal(t, results[0].Related[0].Physical.Artifact.URI, "main.conf")
	testenv.Equal(t, results[0].Fixes[0].Changes[0], sarifChange{
		Artifact:     sarifArtifact{URI: "a%20b.conf"},
		Replacements: [1]sarifReplacement{{Deleted: equalsSign}},
	})
}

func TestAFingerprintFollowsItsLineAndHoldsNoSecret(t *testing.T) {
	fingerprints := func(text string) []string {
		testenv.Write(t, testenv.Files{"t": text})
		var log sarifLog
		testenv.Check(t, json.Unmarshal(lintOutput(t, "--format=sarif", "--daemon=dicod", "t"), &log))

		var all []string
		for _, result := range log.Runs[0].Results {
			all = append(all, result.Fingerprints.Line)
		}
		return all
	}
	testenv.Enter(t, nil)

	// Each finding has a fingerprint of its own, even where two lines are equal.
	const text = "a 1;\na 1;\nb 1;\nuser-db \"x://u:%s@h\" { c 1; }\n"
	before := fingerprints(fmt.Sprintf(text, "one"))
	testenv.Equal(t, len(slices.Compact(slices.Sorted(slices.Values(before)))), 4)

	// Adding a line, indenting another and changing the password all leave them as they were.
	testenv.Equal(t, fingerprints(fmt.Sprintf("z 1;\n  "+text, "two"))[1:], before)
}

func TestJSONHasCodesAndFixes(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "timng yes;\n"})
	type fix struct {
		Line, Column, Length int
		Text                 string
		Certain              bool
	}
	var got []struct {
		Code string
		Fix  fix
	}

	testenv.Check(t, json.Unmarshal(lintOutput(t, "--format=json", "--daemon=dicod", "t"), &got))
	testenv.Equal(t, got[0].Code, "unknown-keyword")
	testenv.Equal(t, got[0].Fix, fix{Line: 1, Column: 1, Length: 5, Text: "timing", Certain: false})
}

func TestNoMistakeShowsASecretInAnyFormat(t *testing.T) {
	testenv.Enter(t, nil)
	for _, daemon := range []string{"dicod", ""} {
		options := readers.Options{Daemon: daemon, NoSettings: true, Flags: grecs.Loader{Root: "."}}
		options.CheckMachine = true
		file, err := readers.Resolve(options, "dicod.conf")
		testenv.Check(t, err)

		// The password is zq.
		for text := range gen.OneCharacterMistakes("user x; user-db \"text:zq\" {\n options \"p=zq\";\n}\n") {
			file.Input.Text = text
			file.Input.InMemory = true
			result := file.Check(t.Context())
			found := slices.Concat(result.Diagnostics, result.Advice)
			var findings []finding
			for _, d := range found {
				findings = append(findings, finding{Diagnostic: d})
			}

			var out bytes.Buffer
			encoder := json.NewEncoder(&out)
			testenv.Check(t, errors.Join(diag.Print(&out, found), encoder.Encode(findings), encoder.Encode(sarifOf(findings))))
			if strings.Contains(out.String(), "zq") {
				t.Fatalf("with --daemon=%s, %q gives %s", daemon, text, &out)
			}
		}
	}
}

func TestEverySARIFRuleIsExplained(t *testing.T) {
	testenv.Enter(t, testenv.Files{"good.conf": ""})
	report, err := sarif.FromBytes(lintOutput(t, "good.conf", "--format=sarif"))
	testenv.Check(t, err)

	rules := report.Runs[0].Tool.Driver.Rules
	for _, rule := range rules {
		if *rule.FullDescription.Text == "" || !strings.Contains(*rule.Help.Text, *rule.FullDescription.Text) {
			t.Errorf("%s is not explained", *rule.ID)
		}
	}

	// One rule is checked in detail, for its wrong and its right example.
	rule := rules[slices.IndexFunc(rules, func(r *sarif.ReportingDescriptor) bool { return *r.ID == "unknown-escape" })]
	testenv.Equal(t, strings.HasPrefix(*rule.FullDescription.Text, "The backslash is dropped"), true)
	for _, help := range []string{*rule.Help.Text, *rule.Help.Markdown} {
		testenv.Equal(t, strings.Contains(help, `match "\.png$";`), true, "the wrong example in "+help)
		testenv.Equal(t, strings.Contains(help, `match "\\.png$";`), true, "the right example in "+help)
	}
}
