//go:build linux

package dicod

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// variants returns the right ways to write a parameter, and ways that are nearly right.
func (p parameter) variants() []string {
	name, hasValue := strings.CutSuffix(p.name, "=")
	words := []string{name, name + "x", name[:len(name)-1], "no" + name, name + "=1", name + "x=1"}
	if p.choices != nil {
		words = append(words, p.name+p.choices[0]+"x")
	}
	for _, choice := range p.choices {
		words = append(words, p.name+choice)
	}
	if hasValue && p.number {
		words = append(words, p.name+"x")
	}
	return words
}

// refusesWord matches what a module says of a word, as opposed to a file that the word names.
var refusesWord = regexp.MustCompile(
	`unknown (option|strategy)|invalid|not a valid|` +
		`(missing|takes no|requires an|unexpected) (parameter )?(argument|value)`)

func TestEachModuleAgreesOnEachParameter(t *testing.T) {
	for i, program := range []peer.Daemon{peer.Dicod, peer.Dicod212} {
		for _, kind := range slices.Sorted(maps.Keys(knownModules())) {
			m := releases[i].newInstance(kind, nil)
			hasParameters := m.command != nil || m.handler != nil
			cannotRun := kind == "guile" && program.Debian13 // Guile needs /proc
			if !hasParameters || cannotRun {
				continue
			}
			t.Run(releases[i].version+"/"+kind, func(t *testing.T) {
				t.Parallel()
				program.NeedModule(t, kind)

				// compare tries each word alone, in the configuration that format makes of the module and the word.
				compare := func(format string, parameters []parameter) {
					optional := slices.Clone(parameters)
					for i := range optional {
						optional[i].required = false
					}

					for _, p := range parameters {
						for _, word := range p.variants() {
							file := t.TempDir() + "/conf"
							testenv.Write(t, testenv.Files{file: fmt.Sprintf(format, kind, word)})
							said, _ := program.Run(t, "--lint", "--stderr", "--config="+file)
							if ours := m.wordsFault([]string{word}, optional, nil, ""); ours.drops != refusesWord.MatchString(said) {
								t.Errorf("for %s, it says %q, and we say %q", word, said, ours.problem)
							}
						}
					}
				}

				compare("load-module m { command \"%s %s\"; }\n", m.command)
				compare("load-module %s; database { name a; handler \"%[1]s %s\"; }\n", m.handler)
			})
		}
	}
}
