package manual

import (
	"fmt"
	"strings"
)

func (o option) spellings() []string {
	if o.short == "" {
		return []string{"--" + o.long}
	}
	return []string{"--" + o.long, "-" + o.short}
}

func (c Command) words() (words []string) {
	for _, sub := range c.Subcommands {
		words = append(words, sub.word())
	}
	return words
}

func (c Command) bash() string {
	var out strings.Builder
	function := "_" + strings.ReplaceAll(c.name, "-", "_")
	fmt.Fprintf(&out, `# %s
%s() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command= word words
	if [[ $current == = ]]; then
		current=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi
`, notice, function)
	if c.Subcommands != nil {
		fmt.Fprintf(&out, `	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		case $word in %s) command=$word && break ;; esac
	done
`, strings.Join(c.words(), "|"))
	}
	out.WriteString("\tcase $command in\n")
	for _, sub := range c.Subcommands {
		sub.bashCase(&out, sub.word())
	}
	c.bashCase(&out, "*")
	fmt.Fprintf(&out,
		"\tesac\n\tmapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n}\ncomplete -o default -F %s %s\n",
		function, c.name)
	return out.String()
}

// bashCase sets the words to choose from. With none, bash completes a file's name.
func (c Command) bashCase(out *strings.Builder, pattern string) {
	var all []string
	fmt.Fprintf(out, "\t%s)\n\t\tcase $previous in\n", pattern)
	for _, o := range c.options {
		all = append(all, "--"+o.long)
		if o.value != "" {
			fmt.Fprintf(out, "\t\t%s) words='%s' ;;\n", strings.Join(o.spellings(), "|"), strings.Join(o.choices, " "))
		}
	}
	fmt.Fprintf(out, "\t\t*) [[ $current == -* ]] && words='%s' || words='%s' ;;\n\t\tesac\n\t\t;;\n",
		strings.Join(all, " "), strings.Join(c.words(), " "))
}

func (c Command) zsh() string {
	head := fmt.Sprintf("#compdef %s\n# %s\n", c.name, notice)
	if c.Subcommands == nil {
		return head + c.zshArguments("'*:file:_files'")
	}
	text := head + "local curcontext=$curcontext state state_descr line\ntypeset -A opt_args\n" +
		c.zshArguments(fmt.Sprintf("'1:command:(%s)' '*::argument:->argument'", strings.Join(c.words(), " "))) +
		"[[ $state == argument ]] || return 0\ncase $words[1] in\n"
	var cases strings.Builder
	for _, sub := range c.Subcommands {
		cases.WriteString(sub.word() + ")\n" + sub.zshArguments("'*:file:_files'") + ";;\n")
	}
	return text + cases.String() + "esac\n"
}

func (c Command) zshArguments(operands string) string {
	quote := strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`).Replace
	lines := []string{"_arguments -s -S"}
	for _, o := range c.options {
		action := map[string]string{"FILE": "_files", "DIR": "_files -/"}[o.value]
		if o.choices != nil {
			action = "(" + strings.Join(o.choices, " ") + ")"
		}
		for i, spelling := range o.spellings() {
			if o.value == "" {
				lines = append(lines, fmt.Sprintf("'%s[%s]'", spelling, quote(o.usage)))
			} else {
				lines = append(lines, fmt.Sprintf("'*%s%c[%s]:%s:%s'", spelling, "=+"[i], quote(o.usage), quote(o.value), action))
			}
		}
	}
	return strings.Join(append(lines, operands), " \\\n\t") + "\n"
}

func (c Command) fish() string {
	text, prefix := "# "+notice+"\n", "complete -c "+c.name
	if c.Subcommands == nil {
		return text + c.fishOptions(prefix)
	}
	text += fmt.Sprintf("%s -n __fish_use_subcommand -f -a '%s'\n", prefix, strings.Join(c.words(), " "))
	text += c.fishOptions(prefix + " -n __fish_use_subcommand")
	for _, sub := range c.Subcommands {
		text += sub.fishOptions(prefix + " -n '__fish_seen_subcommand_from " + sub.word() + "'")
	}
	return text
}

func (c Command) fishOptions(prefix string) (text string) {
	for _, o := range c.options {
		text += prefix + " -l " + o.long
		if o.short != "" {
			text += " -s " + o.short
		}
		if o.choices != nil {
			text += " -x -a '" + strings.Join(o.choices, " ") + "'"
		} else if o.value != "" {
			text += " -r"
		}
		text += " -d '" + strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(o.usage) + "'\n"
	}
	return text
}
