package main

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
)

// These types are the part of SARIF 2.1.0 that a run needs.
type (
	sarifLog struct {
		Schema  string      `json:"$schema"`
		Version string      `json:"version"`
		Runs    [1]sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver struct {
				Name     string      `json:"name"`
				Version  string      `json:"version"`
				Language string      `json:"language"`
				Rules    []sarifRule `json:"rules"`
			} `json:"driver"`
		} `json:"tool"`
		Language   string        `json:"language"`
		Newlines   []string      `json:"newlineSequences"`
		ColumnKind string        `json:"columnKind"`
		Results    []sarifResult `json:"results"`
	}
	sarifRule struct {
		ID               string    `json:"id"`
		ShortDescription sarifText `json:"shortDescription"`
		FullDescription  sarifText `json:"fullDescription,omitzero"`
		Help             sarifHelp `json:"help,omitzero"`
	}
	sarifHelp struct {
		sarifText
		Markdown string `json:"markdown"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
	sarifResult struct {
		RuleID    string          `json:"ruleId"`
		RuleIndex int             `json:"ruleIndex"`
		Level     string          `json:"level"`
		Message   sarifText       `json:"message"`
		Locations []sarifLocation `json:"locations,omitempty"`
		Related   []sarifLocation `json:"relatedLocations,omitempty"`
		Fixes     []sarifFix      `json:"fixes,omitempty"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact sarifArtifact `json:"artifactLocation"`
			Region   sarifRegion   `json:"region,omitzero"`
		} `json:"physicalLocation"`
		Message sarifText `json:"message,omitzero"`
	}
	sarifArtifact struct {
		URI string `json:"uri"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine"`
		EndColumn   int `json:"endColumn"`
	}
	sarifFix struct {
		Description sarifText      `json:"description"`
		Changes     [1]sarifChange `json:"artifactChanges"`
	}
	sarifChange struct {
		Artifact     sarifArtifact       `json:"artifactLocation"`
		Replacements [1]sarifReplacement `json:"replacements"`
	}
	sarifReplacement struct {
		Deleted  sarifRegion `json:"deletedRegion"`
		Inserted sarifText   `json:"insertedContent"`
	}
)

func sarifOf(findings []finding) sarifLog {
	run := sarifRun{
		Language: "en", Newlines: []string{"\r\n", "\n", "\r"}, ColumnKind: "utf16CodeUnits", Results: []sarifResult{},
	}
	driver := &run.Tool.Driver
	driver.Name, driver.Version, driver.Language = "grecs-lint", cli.Version(), run.Language
	for _, d := range code.All() {
		rule := sarifRule{ID: string(d.Code), ShortDescription: messageOf(d.Summary)}
		if help := code.Explain(rule.ID); help.Why != "" {
			rule.FullDescription = messageOf(help.Why)
			rule.Help = sarifHelp{messageOf(help.Text()), messageOf(help.Markdown()).Text}
		}
		driver.Rules = append(driver.Rules, rule)
	}
	var finder region.Finder
	for _, f := range findings {
		result := resultOf(f, &finder)
		result.RuleIndex = slices.IndexFunc(driver.Rules, func(rule sarifRule) bool { return rule.ID == f.Code })
		run.Results = append(run.Results, result)
	}
	return sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", [1]sarifRun{run}}
}

func resultOf(f finding, finder *region.Finder) sarifResult {
	locate := func(span diag.Span, message string) (at sarifLocation) {
		r := finder.Of(span)
		at.Physical.Artifact.URI, at.Message.Text = uriOf(filepath.Join(f.root, r.File)), message
		if !r.Whole {
			at.Physical.Region = sarifRegion{r.Start.Line + 1, r.Start.Column + 1, r.End.Line + 1, r.End.Column + 1}
		}
		return at
	}
	result := sarifResult{RuleID: f.Code, Level: f.Severity.String(), Message: messageOf(f.Message)}
	if f.Hint != "" {
		result.Message = messageOf(f.Message + "\nhint: " + f.Hint)
	}
	if f.Span.IsValid() {
		result.Locations = []sarifLocation{locate(f.Span, "")}
	}
	for from := f.Span.IncludedFrom(); from.IsValid(); from = from.IncludedFrom() {
		result.Related = append(result.Related, locate(from, "included from here"))
	}
	if f.Fix != nil {
		at := locate(f.Fix.Span, "").Physical
		change := sarifChange{at.Artifact, [1]sarifReplacement{{at.Region, sarifText{f.Fix.Text}}}}
		result.Fixes = []sarifFix{{messageOf(cli.DescribeFix(f.Fix)), [1]sarifChange{change}}}
	}
	return result
}

// messageOf doubles the braces of a message, since single ones enclose a placeholder in SARIF.
func messageOf(text string) sarifText {
	return sarifText{strings.NewReplacer("{", "{{", "}", "}}").Replace(text)}
}

func uriOf(name string) string {
	uri := url.URL{Path: filepath.ToSlash(name)}
	if filepath.IsAbs(name) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	return uri.String()
}
