package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file writes the rule for make. For a main file with "#include conf.d/*.conf" and
// "#include local.d/*.conf", of which the second directory does not exist, -MP gives:
//
//	app.conf: app.in \
//	 conf.d/a.conf \
//	 conf.d \
//	 $(wildcard local.d)
//	conf.d/a.conf:
//	conf.d:

// An input is a name that the result of a check depends on. Nothing need exist under that name.
type input struct {
	path   string
	isMain bool
}

// An inputList lists inputs in the order in which they were added, and has each only once.
type inputList struct {
	all  []input
	seen map[string]bool
}

// add appends in to the list, unless its path is empty or is there already.
func (list *inputList) add(in input) {
	in.path = withoutDotSlash(in.path)
	if in.path == "" || list.seen[in.path] {
		return
	}
	if list.seen == nil {
		list.seen = map[string]bool{}
	}
	list.seen[in.path] = true
	list.all = append(list.all, in)
}

// addCheck adds all that the load of f depends on, which has given result.
func (list *inputList) addCheck(f readers.File, result *engine.Result) {
	if !f.Input.InMemory {
		list.add(input{path: f.Path(f.Input.Name), isMain: true})
	}
	for _, included := range result.Includes {
		list.add(input{path: f.Path(included.Name)})
	}
	for _, name := range result.Indirect {
		list.add(input{path: f.Path(name)})
	}
	list.add(input{path: f.SettingsFile})
	list.add(input{path: f.SchemaFile})

	// A directory changes when a file is added to it or removed from it.
	for _, name := range result.Visited {
		if dir, wasListed := strings.CutSuffix(name, "/"); wasListed {
			list.add(input{path: f.Path(cmp.Or(dir, "/"))})
		}
	}
}

// ruleText returns the rule that makes targets depend on inputs. If withEmptyRules is set,
// each input that exists also gets a rule of its own, unless it is a main file.
func ruleText(targets []string, inputs []input, withEmptyRules bool) (string, error) {
	var quotedTargets []string
	for _, target := range targets {
		if err := checkNameForMake(target); err != nil {
			return "", err
		}
		quotedTargets = append(quotedTargets, quoteTarget(target))
	}

	var prerequisites []string
	var emptyRules strings.Builder
	for _, in := range inputs {
		if err := checkNameForMake(in.path); err != nil {
			return "", err
		}

		if _, err := os.Stat(in.path); err != nil {
			// To make, a prerequisite that does not exist is always out of date. This one counts once it exists.
			if strings.ContainsAny(in.path, "()#:") {
				return "", errNoNameForMake(in.path)
			}
			prerequisites = append(prerequisites, "$(wildcard "+makeEscapes.Replace(in.path)+")")
			continue
		}

		prerequisites = append(prerequisites, makeEscapes.Replace(in.path))
		if withEmptyRules && !in.isMain {
			emptyRules.WriteString(quoteTarget(in.path) + ":\n")
		}
	}

	rule := strings.Join(quotedTargets, " ") + ": " + strings.Join(prerequisites, " \\\n ")
	return strings.TrimSuffix(rule, " ") + "\n" + emptyRules.String(), nil
}

// makeEscapes protects the characters that GNU make would interpret in the name of a prerequisite.
var makeEscapes = strings.NewReplacer("$", "$$", " ", `\ `, "#", `\#`, ":", `\:`, "*", `\*`, "?", `\?`, "[", `\[`)

// quoteTarget returns name as it is written before the colon, where a '%' would make a pattern.
func quoteTarget(name string) string {
	return strings.ReplaceAll(makeEscapes.Replace(name), "%", `\%`)
}

// unquotableName matches a name that make would read as something else, however it is quoted. Such a name has
// a control character or one of ;=|\ in it, or is like "~/a", "lib(member)", "a&", ".IGNORE" or "export".
var unquotableName = lexical.Regexp(`[[:cntrl:];=|\\]|^~|[)&]$|^\.[A-Z_]+$|^(define|undefine|export|override|private)$`)

// checkNameForMake returns an error if name cannot be written in a rule.
func checkNameForMake(name string) error {
	if unquotableName().MatchString(name) {
		return errNoNameForMake(name)
	}
	return nil
}

// errNoNameForMake returns the error for a name that cannot be written in a rule.
func errNoNameForMake(name string) error {
	return fmt.Errorf("a rule for make cannot name %s, since make has no way to quote it; rename the file",
		report.Quote(name))
}
