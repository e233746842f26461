package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs/internal/model/report"
)

// separate moves every option before a "--", and every operand after it. Otherwise pflag would parse a
// negative number as options, and silently drop "-test.x".
func (c *Command) separate(args []string) ([]string, error) {
	var options, operands []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		isNumber := c.NegativeOperands && len(arg) > 1 && arg[1] >= '0' && arg[1] <= '9'
		switch isOperand := len(arg) < 2 || arg[0] != '-' || isNumber; {
		case arg == "--":
			return append(append(append(options, "--"), operands...), args[i+1:]...), nil
		case isOperand && c.HasSubcommands:
			return append(append(options, "--"), args[i:]...), nil
		case isOperand:
			operands = append(operands, arg)
			continue
		}
		options = append(options, arg)
		if c.SecretFollows != nil && !c.isKnown(arg) && c.SecretFollows(operands) {
			c.HidesValues = true
		}
		needsValue, err := c.needsValue(arg)
		switch {
		case err != nil:
			return nil, err
		case needsValue && i+1 == len(args):
			return options, nil // for pflag to refuse
		case needsValue:
			i++
			options = append(options, args[i])
		}
	}
	return append(append(options, "--"), operands...), nil
}

// isKnown reports whether an argument that starts with a dash is made of the command's options.
func (c *Command) isKnown(arg string) bool {
	if long, isLong := strings.CutPrefix(arg, "--"); isLong {
		name, _, _ := strings.Cut(long, "=")
		return c.Flags.Lookup(name) != nil
	}
	_, err := c.needsValue(arg)
	return err == nil
}

// needsValue reports whether an option takes the next argument.
func (c *Command) needsValue(arg string) (bool, error) {
	takesValue := func(flag *pflag.Flag) bool { return flag != nil && flag.NoOptDefVal == "" }
	if name, isLong := strings.CutPrefix(arg, "--"); isLong {
		return takesValue(c.Flags.Lookup(name)), nil
	}
	for i := 1; i < len(arg) && arg[i] != '='; i++ {
		switch flag := c.Flags.ShorthandLookup(arg[i : i+1]); {
		case flag == nil:
			return false,
				fmt.Errorf("unknown shorthand flag: %q in %s; put -- before an argument that starts with a dash", arg[i], arg)
		case takesValue(flag):
			return i == len(arg)-1, nil
		}
	}
	return false, nil
}

// setFlag gives an option a value. If the option holds only one, the last wins, so that a
// script can override an alias; the one that is dropped draws a warning.
func (c *Command) setFlag(flag *pflag.Flag, value string) error {
	given := c.given[flag.Name]
	c.given[flag.Name] = append(given, value)
	holdsOne := flag.Value.Type() == "string" || flag.Annotations[Choices] != nil
	if holdsOne && len(given) > 0 && given[len(given)-1] != value {
		ignored, used := report.Quote(given[len(given)-1]), report.Quote(value)
		if c.HidesValues {
			ignored, used = "the earlier", "the later"
		}
		fmt.Fprintf(os.Stderr, "%s: warning: --%s takes one value, so %s is ignored and %s is used\n",
			c.name, flag.Name, ignored, used)
	}
	return c.Flags.Set(flag.Name, value)
}
