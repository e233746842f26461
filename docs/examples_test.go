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

var needs = regexp.MustCompile(`<!-- needs (\w+) -->`)

// Each page is followed from its start in an empty directory, and the README in the project's own.
// On the page of codes, each code is an example by itself.
func TestExamples(t *testing.T) {
	testenv.Slow(t)
	home, env := install(t)
	for _, page := range pages(t) {
		sections := []string{testenv.Read(t, page)}
		if page == codesPage {
			sections = strings.SplitAfter(sections[0], codeHeading)
		}
		for i, section := range sections {
			name, code := strings.TrimSuffix(filepath.Base(page), ".md"), ""
			if i > 0 {
				code, _, _ = strings.Cut(section, "\n")
				name = code
			}
			if page == "../README.md" {
				name = "grecs"
			}
			t.Run(name, func(t *testing.T) {
				for _, match := range needs.FindAllStringSubmatch(section, -1) {
					testenv.Program{Name: match[1], Package: match[1]}.Path(t)
				}
				sections[i] = followSection(startShell(t, filepath.Join(home, name), env), section, code)
			})
		}
		if *testenv.Update {
			testenv.Write(t, testenv.Files{page: strings.Join(sections, "")})
		}
	}
}

// followSection follows some Markdown, and returns it with the real output. If it is about
// a code, the wrong example must be reported with that code, and the right one must not.
func followSection(s *shell, markdown, code string) string {
	s.t.Helper()
	blocks, rest := split(markdown)
	for i := range blocks {
		s.follow(&blocks[i])
		if blocks[i].language != "console" && strings.HasPrefix(blocks[i].code, "$ ") {
			s.t.Errorf("this transcript is not tested, since its language is not console:\n%s", blocks[i].code)
		}
	}
	if code == "" || code == "override" { // none of the commands takes one
		return join(blocks, rest)
	}
	right := slices.IndexFunc(blocks, func(b block) bool { return strings.HasPrefix(b.caption(), "Right") })
	if right < 1 {
		s.t.Fatal("there must be a wrong example, and then a right one")
	}
	wrong := commands(blocks[right-1].code)
	check := wrong[len(wrong)-1]
	if !strings.Contains(check[1], "["+code+"]") {
		s.t.Errorf("the wrong example is not reported as %s:\n%s", code, check[1])
	}
	if blocks[right].language == "console" {
		testenv.Equal(s.t, strings.Contains(blocks[right].code, "["+code+"]"), false)
	} else {
		testenv.Equal(s.t, s.run(check[0]), "")
	}
	return join(blocks, rest)
}
