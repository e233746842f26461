package main

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/source"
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
		FullDescription  sarifText `json:"fullDescription"`
		Help             sarifHelp `json:"help"`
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

		Fingerprints struct {
			Line string `json:"primaryLocationLineHash"`
		} `json:"partialFingerprints"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact sarifArtifact `json:"artifactLocation"`
			Region   sarifRegion   `json:"region"`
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
		help := code.Explain(string(d.Code))
		driver.Rules = append(driver.Rules, sarifRule{
			ID: string(d.Code), ShortDescription: messageOf(d.Summary), FullDescription: messageOf(help.Why),
			Help: sarifHelp{messageOf(help.Text()), messageOf(help.Markdown()).Text},
		})
	}
	var finder region.Finder
	count := map[string]int{} // of each fingerprint
	for _, f := range findings {
		result, sum := resultOf(f, &finder), fingerprint(f)
		count[sum]++
		result.Fingerprints.Line = fmt.Sprintf("%s:%d", sum, count[sum])
		result.RuleIndex = slices.IndexFunc(driver.Rules, func(rule sarifRule) bool { return rule.ID == f.Code })
		run.Results = append(run.Results, result)
	}
	return sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", [1]sarifRun{run}}
}

func resultOf(f finding, finder *region.Finder) sarifResult {
	locate := func(span diag.Span, message string) (at sarifLocation) {
		r := finder.Of(span)
		at.Physical.Artifact.URI, at.Message.Text = uriOf(filepath.Join(f.root, r.File)), message
		at.Physical.Region = sarifRegion{1, 1, 1, 1} // a code-scanning service drops a result that has none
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

// fingerprint identifies a finding even after its line has moved. A line
// with a secret is left out, since a short password can be guessed from its hash.
func fingerprint(f finding) string {
	span, file, line := source.Span(f.Span), "", ""
	if span.Valid() {
		file = filepath.ToSlash(filepath.Join(f.root, span.File().Name))
	}
	if text, start, _ := span.Bounds(); span.HasLine() && !span.LineIsHidden() {
		line = text.String()[source.LineStart(text.String(), start):source.LineEnd(text.String(), start)]
	}
	line = line[:min(len(line), 4096)] // a huge one may have every finding
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q", f.Code, file, strings.Fields(line)))
	return hex.EncodeToString(sum[:8])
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
