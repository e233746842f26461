package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/internal/model/report"
)

// ParseWords reads args with the options that have been registered. Unlike
// [Command.Parse], it adds no options, and returns a mistake without printing it.
func (c *Command) ParseWords(args []string) error {
	args, err := c.separate(args)
	if err == nil {
		err = c.Flags.ParseAll(args, c.setFlag)
	}
	if err != nil {
		return optionError{message: c.explain(err), cause: err}
	}
	return nil
}

// An optionError is an error of package pflag, reworded.
type optionError struct {
	message string
	cause   error
}

func (e optionError) Error() string { return e.message }
func (e optionError) Unwrap() error { return e.cause }

// explain returns the message for err, which is a mistake among the options.
func (c *Command) explain(err error) string {
	suggestion := ""
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		c.Flags.VisitAll(func(flag *pflag.Flag) {
			if !hasOneDash(flag) {
				names = append(names, "--"+flag.Name)
			}
		})
		suggestion = report.Suggest("--"+unknown.GetSpecifiedName(), names)
	}

	if !c.HidesValues {
		return err.Error() + suggestion
	}
	if suggestion != "" {
		return "unknown flag" + suggestion
	}
	return "an option is unknown, or lacks its value; put -- before a value that starts with a dash"
}

// separate returns args with every option before a "--", and every operand after
// it. So "a.conf .nice -1 -v" becomes "-v -- a.conf .nice -1". Otherwise pflag
// would parse a negative number as options, and silently drop "-test.x".
//
// It sets c.HidesValues if an unknown option stands where a password may.
func (c *Command) separate(args []string) ([]string, error) {
	var options, operands []string
	for len(args) > 0 && args[0] != "--" {
		arg := args[0]
		if c.isOperand(arg) && c.HasSubcommands {
			// The rest belongs to the subcommand, even a "--".
			return slices.Concat(options, []string{"--"}, args), nil
		}
		args = args[1:]
		if c.isOperand(arg) {
			operands = append(operands, arg)
			continue
		}

		arg = c.withTwoDashes(arg)
		options = append(options, arg)
		if c.SecretFollows != nil && !c.isKnown(arg) && c.SecretFollows(operands) {
			c.HidesValues = true
		}

		needsValue, err := c.needsValue(arg)
		if err != nil {
			return nil, err
		}
		if !needsValue {
			continue
		}
		if len(args) == 0 {
			return options, nil // pflag refuses this, but would take a "--" for the value
		}
		options = append(options, args[0])
		args = args[1:]
	}

	if len(args) > 0 {
		operands = append(operands, args[1:]...) // these follow the user's own "--"
	}
	return slices.Concat(options, []string{"--"}, operands), nil
}

// withTwoDashes returns arg as pflag needs it, if it is an option that is spelled with one dash. So "-MD"
// becomes "--MD", and "-MFa.d" becomes "--MF=a.d". Any other argument is returned as it is.
func (c *Command) withTwoDashes(arg string) string {
	respelled := arg
	c.Flags.VisitAll(func(flag *pflag.Flag) {
		value, hasName := strings.CutPrefix(arg, "-"+flag.Name)
		if !hasName || !hasOneDash(flag) {
			return
		}
		if value == "" {
			respelled = "-" + arg
		} else if takesValue(flag) {
			respelled = "--" + flag.Name + "=" + value
		}
	})
	return respelled
}

// isOperand reports whether arg is an operand. A lone "-" is, and means standard input.
func (c *Command) isOperand(arg string) bool {
	if len(arg) < 2 || arg[0] != '-' {
		return true
	}
	isNegativeNumber := '0' <= arg[1] && arg[1] <= '9'
	return c.NegativeOperands && isNegativeNumber
}

// isKnown reports whether arg, which starts with a dash, is made of the command's options.
func (c *Command) isKnown(arg string) bool {
	if long, isLong := strings.CutPrefix(arg, "--"); isLong {
		name, _, _ := strings.Cut(long, "=")
		return c.Flags.Lookup(name) != nil
	}
	_, err := c.needsValue(arg)
	return err == nil
}

// needsValue reports whether the option in arg takes the next argument as its
// value. "--root" and "-I" do, but "--root=dir" and "-Idir" do not. It fails
// for an unknown short option.
func (c *Command) needsValue(arg string) (bool, error) {
	if name, isLong := strings.CutPrefix(arg, "--"); isLong {
		flag := c.Flags.Lookup(name)
		return flag != nil && takesValue(flag), nil
	}

	// Short options may be joined, as in -EPI. The first that takes a value ends them.
	for i := 1; i < len(arg) && arg[i] != '='; i++ {
		flag := c.Flags.ShorthandLookup(arg[i : i+1])
		if flag == nil {
			return false, fmt.Errorf(
				"unknown shorthand flag: %q in %s; put -- before an argument that starts with a dash", arg[i], arg)
		}
		if takesValue(flag) {
			return i == len(arg)-1, nil
		}
	}
	return false, nil
}

// takesValue reports whether flag must be given a value, unlike a switch.
func takesValue(flag *pflag.Flag) bool { return flag.NoOptDefVal == "" }

// setFlag gives value to flag. If the option holds only one value, the last wins,
// so that a script can override an alias. The value that is dropped draws a warning.
func (c *Command) setFlag(flag *pflag.Flag, value string) error {
	earlier := c.given[flag.Name]
	c.given[flag.Name] = append(earlier, value)

	holdsOneValue := flag.Value.Type() == "string" || flag.Annotations[Choices] != nil
	if holdsOneValue && len(earlier) > 0 {
		if previous := earlier[len(earlier)-1]; previous != value {
			c.warnOfDroppedValue(flag.Name, previous, value)
		}
	}
	return c.Flags.Set(flag.Name, value)
}

// warnOfDroppedValue says that the option --name has the value used in place of dropped.
func (c *Command) warnOfDroppedValue(name, dropped, used string) {
	dropped, used = report.Quote(dropped), report.Quote(used)
	if c.HidesValues {
		dropped, used = "the earlier", "the later"
	}
	fmt.Fprintf(os.Stderr, "%s: warning: --%s takes one value, so %s is ignored and %s is used\n",
		c.name, name, dropped, used)
}
