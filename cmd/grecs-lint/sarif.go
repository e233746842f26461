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

// These types are the part of SARIF 2.1.0 that grecs-lint needs. SARIF is the JSON
// format in which code-scanning services take the findings of a tool. Where it has
// a list and grecs-lint always writes one item, the field is an array of one.
type (
	// A sarifLog is the whole document.
	sarifLog struct {
		Schema  string      `json:"$schema"`
		Version string      `json:"version"`
		Runs    [1]sarifRun `json:"runs"`
	}

	// A sarifRun describes the tool, and lists what it has found.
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

	// A sarifRule explains one code.
	sarifRule struct {
		ID               string    `json:"id"`
		ShortDescription sarifText `json:"shortDescription"`
		FullDescription  sarifText `json:"fullDescription"`
		Help             sarifHelp `json:"help"`
	}

	// A sarifHelp is an explanation, both as plain text and as Markdown.
	sarifHelp struct {
		sarifText
		Markdown string `json:"markdown"`
	}

	// A sarifText is a message, or the text that a fix inserts.
	sarifText struct {
		Text string `json:"text"`
	}

	// A sarifResult is one finding.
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

	// A sarifLocation is a region of a file.
	sarifLocation struct {
		Physical struct {
			Artifact sarifArtifact `json:"artifactLocation"`
			Region   sarifRegion   `json:"region"`
		} `json:"physicalLocation"`
		Message sarifText `json:"message,omitzero"`
	}

	// A sarifArtifact is a file.
	sarifArtifact struct {
		URI string `json:"uri"`
	}

	// A sarifRegion counts lines and columns from 1, and ends before EndColumn.
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine"`
		EndColumn   int `json:"endColumn"`
	}

	// A sarifFix is the fix of a finding.
	sarifFix struct {
		Description sarifText      `json:"description"`
		Changes     [1]sarifChange `json:"artifactChanges"`
	}

	// A sarifChange is what a fix does to one file.
	sarifChange struct {
		Artifact     sarifArtifact       `json:"artifactLocation"`
		Replacements [1]sarifReplacement `json:"replacements"`
	}

	// A sarifReplacement puts a text in place of a region.
	sarifReplacement struct {
		Deleted  sarifRegion `json:"deletedRegion"`
		Inserted sarifText   `json:"insertedContent"`
	}
)

// sarifOf returns the document that reports findings.
func sarifOf(findings []finding) sarifLog {
	run := sarifRun{
		Language: "en",
		// These say how package region counts lines and columns.
		Newlines:   []string{"\r\n", "\n", "\r"},
		ColumnKind: "utf16CodeUnits",
		Results:    []sarifResult{}, // no findings give [], and not null
	}
	driver := &run.Tool.Driver
	driver.Name = "grecs-lint"
	driver.Version = cli.Version()
	driver.Language = run.Language
	driver.Rules = sarifRules()

	var finder region.Finder
	occurrences := map[string]int{} // equal lines have equal fingerprints, so they are numbered
	for _, f := range findings {
		result := resultOf(f, &finder)
		result.RuleIndex = slices.IndexFunc(driver.Rules, func(rule sarifRule) bool { return rule.ID == f.Code })

		hash := fingerprint(f)
		occurrences[hash]++
		result.Fingerprints.Line = fmt.Sprintf("%s:%d", hash, occurrences[hash])
		run.Results = append(run.Results, result)
	}

	return sarifLog{
		Schema:  "https://json.schemastore.org/sarif-2.1.0.json",
		Version: "2.1.0",
		Runs:    [1]sarifRun{run},
	}
}

// sarifRules returns a rule for every code.
func sarifRules() []sarifRule {
	var rules []sarifRule
	for _, description := range code.All() {
		help := code.Explain(string(description.Code))
		rules = append(rules, sarifRule{
			ID:               string(description.Code),
			ShortDescription: messageOf(description.Summary),
			FullDescription:  messageOf(help.Why),
			Help:             sarifHelp{sarifText: messageOf(help.Text()), Markdown: messageOf(help.Markdown()).Text},
		})
	}
	return rules
}

// resultOf returns the result for f, without the index of its rule or its fingerprint.
func resultOf(f finding, finder *region.Finder) sarifResult {
	locate := func(span diag.Span) sarifLocation { return locationOf(finder.Of(span), f.root) }

	message := f.Message
	if f.Hint != "" {
		message += "\nhint: " + f.Hint
	}
	result := sarifResult{RuleID: f.Code, Level: f.Severity.String(), Message: messageOf(message)}

	if f.Span.IsValid() {
		result.Locations = []sarifLocation{locate(f.Span)}
	}
	for from := f.Span.IncludedFrom(); from.IsValid(); from = from.IncludedFrom() {
		directive := locate(from)
		directive.Message.Text = "included from here"
		result.Related = append(result.Related, directive)
	}

	if f.Fix != nil {
		at := locate(f.Fix.Span).Physical
		replacement := sarifReplacement{Deleted: at.Region, Inserted: sarifText{Text: f.Fix.Text}}
		change := sarifChange{Artifact: at.Artifact, Replacements: [1]sarifReplacement{replacement}}
		result.Fixes = []sarifFix{{Description: messageOf(cli.DescribeFix(f.Fix)), Changes: [1]sarifChange{change}}}
	}
	return result
}

// locationOf returns the location of r, whose file is inside root. A whole file
// gets the empty region at its start, since a code-scanning service drops a
// result that has no region.
func locationOf(r region.Region, root string) sarifLocation {
	var location sarifLocation
	location.Physical.Artifact.URI = uriOf(filepath.Join(root, r.File))
	location.Physical.Region = sarifRegion{
		StartLine: r.Start.Line + 1, StartColumn: r.Start.Column + 1,
		EndLine: r.End.Line + 1, EndColumn: r.End.Column + 1,
	}
	return location
}

// fingerprint returns a hash that identifies f even after its line has moved or
// been indented. It covers the code, the file and the words of the line. A line
// with a secret is left out, since a short password can be guessed from its hash.
func fingerprint(f finding) string {
	span := source.Span(f.Span)
	var file, line string
	if span.Valid() {
		file = filepath.ToSlash(filepath.Join(f.root, span.File().Name))
	}
	if span.HasLine() && !span.LineIsHidden() {
		text, start, _ := span.Bounds()
		line = text.String()[source.LineStart(text.String(), start):source.LineEnd(text.String(), start)]
	}

	// A huge line may hold every finding, and would be hashed for each of them.
	const maxHashed = 4096
	line = line[:min(len(line), maxHashed)]

	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q", f.Code, file, strings.Fields(line)))
	return hex.EncodeToString(sum[:8])
}

// messageOf returns text as a message. It doubles each brace, since single braces
// enclose a placeholder in SARIF.
func messageOf(text string) sarifText {
	return sarifText{Text: strings.NewReplacer("{", "{{", "}", "}}").Replace(text)}
}

// uriOf returns the URI of the file called name. A relative name stays relative.
func uriOf(name string) string {
	uri := url.URL{Path: filepath.ToSlash(name)}
	if filepath.IsAbs(name) {
		uri.Scheme = "file"
		uri.Path = "/" + strings.TrimPrefix(uri.Path, "/") // C:/a needs a slash before it
	}
	return uri.String()
}
