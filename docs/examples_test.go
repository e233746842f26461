//go:build unix

package docs_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// needsComment matches a comment such as "<!-- needs m4 -->", and captures the name of the program.
var needsComment = regexp.MustCompile(`<!-- needs (\w+) -->`)

// An example is a stretch of a page that is followed from its start, in one shell.
type example struct {
	name     string // the name of its subtest and of its working directory
	code     string // the diagnostic code that it is about, or ""
	markdown string
}

// TestExamples does what the pages show, and compares the output of each command.
func TestExamples(t *testing.T) {
	testenv.Slow(t)
	home, env := install(t)

	for _, page := range pages(t) {
		examples := splitExamples(page, testenv.Read(t, page))

		var updatedPage strings.Builder
		for _, ex := range examples {
			// An example that is skipped or stopped keeps its text.
			updated := ex.markdown
			t.Run(ex.name, func(t *testing.T) {
				needPrograms(t, ex.markdown)
				sh := startShell(t, filepath.Join(home, ex.name), env)
				updated = followExample(t, sh, ex)
			})
			updatedPage.WriteString(updated)
		}

		if *testenv.Update {
			testenv.Write(t, testenv.Files{page: updatedPage.String()})
		}
	}
}

// splitExamples divides the text of the named page into examples, which together hold all of the text.
func splitExamples(page, text string) []example {
	// The README starts in the project's directory. Every other example gets an empty directory.
	if page == readmePage {
		return []example{{name: projectDir, markdown: text}}
	}

	name := strings.TrimSuffix(filepath.Base(page), ".md")
	if page != codesPage {
		return []example{{name: name, markdown: text}}
	}

	// After the introduction, each code is an example by itself.
	sections := strings.SplitAfter(text, codeHeading)
	examples := []example{{name: name, markdown: sections[0]}}
	for _, section := range sections[1:] {
		code, _, _ := strings.Cut(section, "\n")
		examples = append(examples, example{name: code, code: code, markdown: section})
	}
	return examples
}

// needPrograms ends the test unless every program that markdown says it needs is installed.
func needPrograms(t *testing.T, markdown string) {
	t.Helper()
	for _, match := range needsComment.FindAllStringSubmatch(markdown, -1) {
		program := testenv.Program{Name: match[1], Package: match[1]}
		program.Path(t) // it calls testenv.Missing if there is no such program
	}
}

// followExample follows the blocks of ex in sh. It returns the Markdown of ex, with the
// real output in each transcript.
func followExample(t *testing.T, sh *shell, ex example) string {
	t.Helper()
	blocks, rest := splitBlocks(ex.markdown)
	for i, b := range blocks {
		if b.isTranscript() {
			blocks[i].code = replay(t, sh, b.steps())
			continue
		}

		if name := b.fileName(); name != "" {
			testenv.Write(t, testenv.Files{filepath.Join(sh.dir, name): b.code})
		}
		if strings.HasPrefix(b.code, "$ ") {
			t.Errorf("this transcript is not tested, since its language is not console:\n%s", b.code)
		}
	}

	// None of the commands takes an override, so they cannot report that code.
	if ex.code != "" && ex.code != "override" {
		checkWrongAndRight(t, sh, blocks, ex.code)
	}
	return joinBlocks(blocks, rest)
}

// replay runs the steps of a transcript in sh, and returns the transcript with the real
// output. Unless -update is set, each command must print what the page shows.
func replay(t *testing.T, sh *shell, steps []step) string {
	t.Helper()
	var transcript strings.Builder
	for _, step := range steps {
		// A log is written by a background job, which may need a moment.
		showsLog := strings.HasPrefix(step.command, "cat ") && strings.HasSuffix(step.command, ".log")
		var got string
		if showsLog {
			got = sh.runUntil(step.command, step.output)
		} else {
			got = sh.run(step.command)
		}

		transcript.WriteString("$ " + step.command + "\n" + got)
		if got != step.output && !*testenv.Update {
			t.Errorf("$ %s\nprints\n%s\nbut the page shows\n%s", step.command, got, step.output)
		}
	}
	return transcript.String()
}

// checkWrongAndRight checks the blocks of the section about code, after sh has followed
// them. The wrong example must be reported with that code, and the right example must not.
func checkWrongAndRight(t *testing.T, sh *shell, blocks []block, code string) {
	t.Helper()
	rightIndex := slices.IndexFunc(blocks, func(b block) bool { return strings.HasPrefix(b.caption(), "Right") })
	if rightIndex < 1 {
		t.Fatal("there must be a wrong example, and then a right one")
	}
	wrong, right := blocks[rightIndex-1], blocks[rightIndex]
	label := "[" + code + "]"

	// The wrong example ends with a transcript, whose last command finds the mistake.
	wrongSteps := wrong.steps()
	check := wrongSteps[len(wrongSteps)-1]
	if !strings.Contains(check.output, label) {
		t.Errorf("the wrong example is not reported as %s:\n%s", code, check.output)
	}

	if right.isTranscript() {
		if strings.Contains(right.code, label) {
			t.Errorf("the right example is reported as %s:\n%s", code, right.code)
		}
		return
	}

	// The right example is a corrected file, so the same command must find nothing.
	testenv.Equal(t, sh.run(check.command), "", "the output for the right example")
}
