package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// This file writes --help. The man pages and the completions are made from the same descriptions.

// These are the headings under which the help lists options.
const (
	IncludeOptions = "Including and preprocessing"
	MakeOptions    = "Working with make"
	OwnOptions     = "Options" // for each option that has not been given a heading
	CheckOptions   = "Checking"
	SyntaxOptions  = "Choosing the syntax"
	DumpOptions    = "Printing the statements"
	OtherOptions   = "Other options"
)

// headings has the headings in the order in which they are shown. A command's own options come first.
var headings = []string{OwnOptions, IncludeOptions, MakeOptions, CheckOptions, SyntaxOptions, DumpOptions, OtherOptions}

// These are the keys of annotations.
const (
	headingKey = "heading"
	oneDashKey = "one dash"
)

// Group lists the options that have the given names under heading.
func (c *Command) Group(heading string, names ...string) {
	for _, name := range names {
		_ = c.Flags.SetAnnotation(name, headingKey, []string{heading}) // a test checks the help
	}
}

// SpellWithOneDash makes the options that have the given names start with a single dash, as gcc's -MD does.
func (c *Command) SpellWithOneDash(names ...string) {
	for _, name := range names {
		_ = c.Flags.SetAnnotation(name, oneDashKey, []string{}) // a test checks the help
	}
}

// hasOneDash reports whether flag has been passed to SpellWithOneDash.
func hasOneDash(flag *pflag.Flag) bool { return flag.Annotations[oneDashKey] != nil }

// An Option describes one option of a command.
type Option struct {
	Heading string
	Long    string   // Long has its dashes, as in "--root" or "-MD".
	Short   string   // Short is a letter without its dash, or "".
	Value   string   // Value is what the help calls the option's value, such as DIR. A switch has "".
	Usage   string   // Usage is the option's line of help.
	Choices []string // Choices holds the words that the option takes, if it has a list.
}

// Options describes the options that are not hidden, in the order of the help.
// If a command has only its own options and the common ones, they share one heading.
func (c *Command) Options() []Option {
	var options []Option
	hasGroups := false
	c.Flags.VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			o := describe(flag)
			hasGroups = hasGroups || (o.Heading != OwnOptions && o.Heading != OtherOptions)
			options = append(options, o)
		}
	})

	if !hasGroups {
		for i := range options {
			options[i].Heading = OwnOptions
		}
	}
	slices.SortStableFunc(options, func(a, b Option) int {
		return slices.Index(headings, a.Heading) - slices.Index(headings, b.Heading)
	})
	return options
}

// describe returns the description of flag.
func describe(flag *pflag.Flag) Option {
	o := Option{Heading: OwnOptions, Long: "--" + flag.Name, Short: flag.Shorthand, Choices: flag.Annotations[Choices]}
	if heading := flag.Annotations[headingKey]; heading != nil {
		o.Heading = heading[0]
	}
	if hasOneDash(flag) {
		o.Long = "-" + flag.Name
	}

	o.Value, o.Usage = pflag.UnquoteUsage(flag)
	if !takesValue(flag) {
		o.Value = ""
	} else if !slices.Contains([]string{"", "[]", "0"}, flag.DefValue) {
		o.Usage += " (default " + flag.DefValue + ")"
	}
	return o
}

const (
	helpWidth   = 80 // no line of the help is longer
	usageColumn = 31 // the help of an option starts after this many columns
)

// help returns the text of --help.
func (c *Command) help() string {
	var out strings.Builder
	usage, about, _ := strings.Cut(c.About, "\n")
	out.WriteString(usage + "\n")
	for paragraph := range strings.SplitSeq(strings.TrimSpace(about+"\n\n"+c.ExitStatus), "\n\n") {
		if strings.Contains(paragraph, "\n  ") { // a list keeps its layout
			out.WriteString(paragraph + "\n\n")
		} else {
			out.WriteString(fill(paragraph, "") + "\n\n")
		}
	}

	options := c.Options()
	for i, o := range options {
		if i == 0 {
			out.WriteString(o.Heading + ":\n")
		} else if o.Heading != options[i-1].Heading {
			out.WriteString("\n" + o.Heading + ":\n")
		}
		out.WriteString(o.helpLines())
	}

	out.WriteString("\nExamples:\n" + c.Examples + "\n")
	for _, list := range c.Lists {
		out.WriteString("\n" + fill(list, "") + "\n")
	}
	return out.String()
}

// helpLines returns the entry of o in the list of options.
func (o Option) helpLines() string {
	names := "  " + o.Long
	if o.Short != "" {
		names = "  -" + o.Short + ", " + o.Long
	} else if strings.HasPrefix(o.Long, "--") {
		names = "      " + o.Long
	}
	names = strings.TrimRight(names+" "+o.Value, " ")

	indent := strings.Repeat(" ", usageColumn)
	if len(names)+2 > usageColumn {
		return names + "\n" + indent + fill(o.Usage, indent) + "\n"
	}
	return fmt.Sprintf("%-*s%s\n", usageColumn, names, fill(o.Usage, indent))
}

// fill breaks text into lines that fit in helpWidth after indent. It puts indent before each line but the first.
func fill(text, indent string) string {
	var lines []string
	line := ""
	for word := range strings.FieldsSeq(text) {
		switch {
		case line == "":
			line = word
		case len(indent)+len(line)+1+len(word) <= helpWidth:
			line += " " + word
		default:
			lines = append(lines, line)
			line = word
		}
	}
	return strings.Join(append(lines, line), "\n"+indent)
}
