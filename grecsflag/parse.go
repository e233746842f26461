package grecsflag

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/internal/model/report"
)

// Parse parses args, the command line without the program's name, in place of the flag set's own Parse. As
// GNU programs do, it takes any unambiguous start of a long option, such as --lin for --lint. That holds
// for the program's own options too, unless they are hidden.
//
// It returns any error, and never exits. After --help, it has printed the usage, and returns [pflag.ErrHelp].
// The usage goes to standard output, unless the program has given the flag set an output or a usage function.
func (f *Flags) Parse(args []string) error {
	names := longNamesOf(f.set)
	restoreUsage := useGNUUsage(f.set)
	defer restoreUsage()

	// Only pflag knows which arguments are options: in "-I --lin", the second is a directory. So each name
	// is completed as pflag looks it up.
	normalize := f.set.GetNormalizeFunc()
	defer f.set.SetNormalizeFunc(normalize)
	f.set.SetNormalizeFunc(func(set *pflag.FlagSet, given string) pflag.NormalizedName {
		name := normalize(set, given)
		return pflag.NormalizedName(names.complete(string(name)))
	})
	f.set.Init(f.set.Name(), pflag.ContinueOnError)
	err := f.set.Parse(args)

	// pflag calls a long option unknown if it is ambiguous, or if it is short for the built-in --help.
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	if !isUnknown || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	given := unknown.GetSpecifiedName()
	matches := names.startingWith(given)
	switch len(matches) {
	case 0:
		return err
	case 1: // any other single match would have been found
		return f.set.Parse([]string{"--help"})
	default:
		for i := range matches {
			matches[i] = "--" + matches[i]
		}
		return fmt.Errorf("--%s is ambiguous: it may be %s", given, report.JoinOr(matches))
	}
}

// longNames holds the long names of the options in a flag set.
type longNames struct {
	defined map[string]bool // every name, even of a hidden option
	visible []string        // the names that may be abbreviated
}

// longNamesOf returns the long names of the options in set.
func longNamesOf(set *pflag.FlagSet) longNames {
	names := longNames{defined: map[string]bool{}}
	set.VisitAll(func(flag *pflag.Flag) {
		names.defined[flag.Name] = true
		if !flag.Hidden {
			names.visible = append(names.visible, flag.Name)
		}
	})
	if !names.defined["help"] {
		names.visible = append(names.visible, "help") // pflag has it built in
	}
	return names
}

// startingWith returns the visible names that start with prefix.
func (n longNames) startingWith(prefix string) []string {
	var matches []string
	for _, name := range n.visible {
		if strings.HasPrefix(name, prefix) {
			matches = append(matches, name)
		}
	}
	return matches
}

// complete returns the one name that given is short for. Otherwise it returns given, as it does for a name
// that is already whole.
func (n longNames) complete(given string) string {
	if matches := n.startingWith(given); len(matches) == 1 && !n.defined[given] {
		return matches[0]
	}
	return given
}
