package grecsflag

import (
	"fmt"
	"io"
	"os"
	"reflect"

	"github.com/spf13/pflag"
)

// pflagUsage is the address of the function that pflag.Usage holds until a program replaces it.
var pflagUsage = reflect.ValueOf(pflag.Usage).Pointer()

// useGNUUsage makes set print its help as GNU programs do, unless the program has a usage function of
// its own. It returns a function that undoes this.
func useGNUUsage(set *pflag.FlagSet) (restore func()) {
	// pflag calls a global function for its own flag set, and a field for any other.
	usage := &set.Usage
	isDefault := set.Usage == nil
	if set == pflag.CommandLine {
		usage = &pflag.Usage
		isDefault = reflect.ValueOf(pflag.Usage).Pointer() == pflagUsage
	}
	if !isDefault {
		return func() {}
	}

	original := *usage
	*usage = func() { printUsage(helpOutput(set), set) }
	return func() { *usage = original }
}

// helpOutput returns the output that the program has given set, or else standard output. The method
// Output cannot tell, since it returns standard error whether or not the program has asked for that.
func helpOutput(set *pflag.FlagSet) io.Writer {
	if output := reflect.ValueOf(set).Elem().FieldByName("output"); output.IsValid() && output.IsNil() {
		return os.Stdout
	}
	return set.Output()
}

// A plainSwitch keeps pflag from showing a boolean option as --name[=true|false].
type plainSwitch struct{ pflag.Value }

// Type returns the type for which pflag shows no value.
func (plainSwitch) Type() string { return "boolfunc" }

// printUsage writes the options of set to w. It works on copies, so that the program's options keep their types.
func printUsage(w io.Writer, set *pflag.FlagSet) {
	shown := pflag.NewFlagSet("", pflag.ContinueOnError)
	shown.SortFlags = set.SortFlags
	set.VisitAll(func(flag *pflag.Flag) {
		copied := *flag
		if flag.Value.Type() == "bool" && flag.DefValue == "false" {
			copied.Value = plainSwitch{flag.Value}
			copied.DefValue = ""
		}
		shown.AddFlag(&copied)
	})
	_, _ = fmt.Fprintf(w, "Usage of %s:\n%s", set.Name(), shown.FlagUsages())
}
