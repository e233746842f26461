package manual

import (
	"fmt"
	"strings"
)

// This file writes the completions of a command for bash, zsh and fish. Each script
// completes the subcommands, the options and their choices, and otherwise file names.
// The results are in packaging/completions.

// spellings returns the ways to write o, with their dashes. The long one is first.
func (o option) spellings() []string {
	if o.Short == "" {
		return []string{o.Long}
	}
	return []string{o.Long, "-" + o.Short}
}

// hasTwoDashes reports whether the long name of o is like --root, and not like -MD.
func (o option) hasTwoDashes() bool { return strings.HasPrefix(o.Long, "--") }

// word returns the last word of the name of c, such as "get" for "grecs-conf get".
func (c Command) word() string { return c.name[strings.LastIndexByte(c.name, ' ')+1:] }

// subcommandWords returns the word of each subcommand of c.
func (c Command) subcommandWords() []string {
	var words []string
	for _, sub := range c.Subcommands {
		words = append(words, sub.word())
	}
	return words
}

// These are the formats of the fixed parts of the script for bash.
const (
	// bashStart takes the notice and the name of the function. Bash splits
	// --name=value into three words, so the function looks back past the "=".
	bashStart = `# %s
%s() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command= word words
	if [[ $current == = ]]; then
		current=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi
`
	// bashFindSubcommand takes the subcommands, as in get|set.
	bashFindSubcommand = `	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		case $word in %s) command=$word && break ;; esac
	done
`
	// bashEnd takes the names of the function and of the command.
	bashEnd = `	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F %s %s
`
)

// bash returns the script for bash.
func (c Command) bash() string {
	var out strings.Builder
	function := "_" + strings.ReplaceAll(c.name, "-", "_")
	fmt.Fprintf(&out, bashStart, notice, function)
	if c.Subcommands != nil {
		fmt.Fprintf(&out, bashFindSubcommand, strings.Join(c.subcommandWords(), "|"))
	}

	out.WriteString("\tcase $command in\n")
	for _, sub := range c.Subcommands {
		sub.bashCase(&out, sub.word())
	}
	c.bashCase(&out, "*")
	out.WriteString("\tesac\n")

	fmt.Fprintf(&out, bashEnd, function, c.name)
	return out.String()
}

// bashCase writes the branch of the script that completes the arguments of c, under
// pattern. It sets $words to the candidates. With none, bash completes a file's name.
func (c Command) bashCase(out *strings.Builder, pattern string) {
	fmt.Fprintf(out, "\t%s)\n\t\tcase $previous in\n", pattern)

	// After an option that takes a value, the candidates are its choices.
	var longOptions []string
	for _, o := range c.options {
		longOptions = append(longOptions, o.Long)
		if o.Value != "" {
			fmt.Fprintf(out, "\t\t%s) words='%s' ;;\n", strings.Join(o.spellings(), "|"), strings.Join(o.Choices, " "))
		}
	}

	// Anywhere else, they are the options or the subcommands.
	fmt.Fprintf(out, "\t\t*) [[ $current == -* ]] && words='%s' || words='%s' ;;\n",
		strings.Join(longOptions, " "), strings.Join(c.subcommandWords(), " "))
	out.WriteString("\t\tesac\n\t\t;;\n")
}

// zsh returns the script for zsh.
func (c Command) zsh() string {
	const fileOperands = "'*:file:_files'"

	var out strings.Builder
	fmt.Fprintf(&out, "#compdef %s\n# %s\n", c.name, notice)
	if c.Subcommands == nil {
		out.WriteString(c.zshArguments(fileOperands))
		return out.String()
	}

	// The first call of _arguments completes as far as the subcommand. Beyond
	// that it only sets $state, and the subcommand's own call takes over.
	subcommandOperands := fmt.Sprintf("'1:command:(%s)' '*::argument:->argument'", strings.Join(c.subcommandWords(), " "))
	out.WriteString("local curcontext=$curcontext state state_descr line\ntypeset -A opt_args\n")
	out.WriteString(c.zshArguments(subcommandOperands))
	out.WriteString("[[ $state == argument ]] || return 0\ncase $words[1] in\n")
	for _, sub := range c.Subcommands {
		out.WriteString(sub.word() + ")\n" + sub.zshArguments(fileOperands) + ";;\n")
	}
	out.WriteString("esac\n")
	return out.String()
}

// zshArguments returns the call of zsh's _arguments for the options of c. It ends
// with operands, which specifies the other arguments.
func (c Command) zshArguments(operands string) string {
	lines := []string{"_arguments -s -S"}
	for _, o := range c.options {
		for _, spelling := range o.spellings() {
			lines = append(lines, o.zshSpec(spelling))
		}
	}
	lines = append(lines, operands)
	return strings.Join(lines, " \\\n\t") + "\n"
}

// zshEscapes protects a text inside a specification for _arguments, in single quotes.
var zshEscapes = strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`)

// zshSpec returns the specification of one spelling of o, such as
// '--m4[help]' for a switch, or '*--root=[help]:DIR:_files -/'.
func (o option) zshSpec(spelling string) string {
	usage := zshEscapes.Replace(o.Usage)
	if o.Value == "" {
		return fmt.Sprintf("'%s[%s]'", spelling, usage)
	}

	// The value may be the next word. It may also follow a long option after
	// an equals sign ("="), and a short option directly ("+").
	attachment := "+"
	if strings.HasPrefix(spelling, "--") {
		attachment = "="
	}

	action := ""
	switch {
	case o.Choices != nil:
		action = "(" + strings.Join(o.Choices, " ") + ")"
	case o.Value == "FILE":
		action = "_files"
	case o.Value == "DIR":
		action = "_files -/"
	}
	return fmt.Sprintf("'*%s%s[%s]:%s:%s'", spelling, attachment, usage, zshEscapes.Replace(o.Value), action)
}

// fish returns the script for fish.
func (c Command) fish() string {
	var out strings.Builder
	out.WriteString("# " + notice + "\n")
	complete := "complete -c " + c.name
	if c.Subcommands == nil {
		c.fishOptions(&out, complete)
		return out.String()
	}

	// The option -n gives the condition under which a line applies.
	beforeSubcommand := complete + " -n __fish_use_subcommand"
	fmt.Fprintf(&out, "%s -f -a '%s'\n", beforeSubcommand, strings.Join(c.subcommandWords(), " "))
	c.fishOptions(&out, beforeSubcommand)
	for _, sub := range c.Subcommands {
		sub.fishOptions(&out, complete+" -n '__fish_seen_subcommand_from "+sub.word()+"'")
	}
	return out.String()
}

// fishEscapes protects a text inside fish's single quotes.
var fishEscapes = strings.NewReplacer(`\`, `\\`, "'", `\'`)

// fishOptions writes a line for each option of c. Each line starts with prefix.
func (c Command) fishOptions(out *strings.Builder, prefix string) {
	for _, o := range c.options {
		if o.hasTwoDashes() {
			out.WriteString(prefix + " -l " + o.Long[len("--"):])
		} else {
			out.WriteString(prefix + " -o " + o.Long[len("-"):])
		}
		if o.Short != "" {
			out.WriteString(" -s " + o.Short)
		}
		if o.Choices != nil {
			out.WriteString(" -x -a '" + strings.Join(o.Choices, " ") + "'") // the value is one of these, and no file
		} else if o.Value != "" {
			out.WriteString(" -r") // the option requires a value
		}
		out.WriteString(" -d '" + fishEscapes.Replace(o.Usage) + "'\n")
	}
}
