package grecsflag

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/internal/model/report"
)

// Parse parses the arguments, without the program's name, in place of the flag set's own Parse. As GNU
// programs do, it takes any unambiguous start of a long option, such as --lin. That holds for the
// program's own options too, except hidden ones.
//
// It returns any error, and never exits. After --help, it has printed the usage, and returns [pflag.ErrHelp].
func (f *Flags) Parse(args []string) error {
	var names []string
	defined := map[string]bool{}
	f.set.VisitAll(func(flag *pflag.Flag) {
		defined[flag.Name] = true
		if !flag.Hidden {
			names = append(names, flag.Name)
		}
	})
	if !defined["help"] {
		names = append(names, "help") // pflag has it built in
	}
	startingWith := func(start string) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.HasPrefix(name, start) })
	}

	// Only pflag knows which arguments are options, so the names are completed as it looks them up.
	normalize := f.set.GetNormalizeFunc()
	defer f.set.SetNormalizeFunc(normalize)
	f.set.SetNormalizeFunc(func(set *pflag.FlagSet, given string) pflag.NormalizedName {
		name := normalize(set, given)
		if matches := startingWith(string(name)); len(matches) == 1 && !defined[string(name)] {
			return pflag.NormalizedName(matches[0])
		}
		return name
	})
	f.set.Init(f.set.Name(), pflag.ContinueOnError)
	err := f.set.Parse(args)

	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	if !isUnknown || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	switch matches := startingWith(unknown.GetSpecifiedName()); len(matches) {
	case 0:
		return err
	case 1:
		return f.set.Parse([]string{"--help"})
	default:
		for i := range matches {
			matches[i] = "--" + matches[i]
		}
		return fmt.Errorf("--%s is ambiguous: it may be %s", unknown.GetSpecifiedName(), report.JoinOr(matches))
	}
}
