package schema

import "strings"

// Synopsis returns the values of a keyword as help shows them, such as "<name: string> [<port: number>]".
func (e *Entry) Synopsis() string {
	if e.Usage != "" {
		return e.Usage
	}
	if e.Flag {
		return ""
	}

	var parts []string
	for i, arg := range e.Shape.Args() {
		if arg.Hidden && arg.Optional {
			continue
		}
		text := arg.Synopsis()
		isFirstTag := i == 0 && arg.IsTag
		if arg.Optional && !isFirstTag && arg.Type.Kind != Any {
			text = "[" + text + "]"
		}
		parts = append(parts, text)
	}
	if e.Shape.Clauses() != nil {
		parts = append(parts, e.Shape.Inner().Record.ClausesSynopsis())
	}
	return strings.Join(parts, " ")
}

// ClausesSynopsis returns the clauses of a statement as help shows them.
func (r *Record) ClausesSynopsis() string {
	parts := make([]string, len(r.Clauses))
	for i, c := range r.Clauses {
		parts[i] = c.Synopsis()
		if c.Optional {
			parts[i] = "[" + parts[i] + "]"
		}
	}
	return strings.Join(parts, " ")
}

// Synopsis returns the clause as help shows it.
func (c Clause) Synopsis() string {
	if c.IsWord() {
		return strings.Join(c.Words, "|")
	}
	return strings.Join(c.Words, "|") + " " + c.Arg.Synopsis()
}

// Synopsis returns the value as help shows it.
func (arg Arg) Synopsis() string {
	switch {
	case strings.ContainsAny(arg.Label, "<["): // the label is a synopsis already
		return arg.Label
	case arg.Variadic && arg.Type.Kind == List:
		return "<" + arg.Label + ": " + typeName(arg.Type.Elem) + ">..."
	}
	return "<" + arg.Label + ": " + typeName(arg.Type) + ">"
}

// typeName returns what help calls a type, such as "list of number" or "[on|off]".
func typeName(t *Type) string {
	t = t.Base()
	if t.Enum != nil {
		return "[" + strings.Join(t.Enum, "|") + "]"
	}

	switch t.Kind {
	case List:
		return "list of " + typeName(t.Elem)
	case Bool:
		return "boolean"
	case Int, Uint, Mode:
		return "number"
	case Float:
		return "real"
	case Duration:
		return "duration"
	case Addr:
		return "IP address"
	case Prefix:
		return "CIDR"
	case SockAddr:
		return "sockaddr"
	case URL:
		return "URL"
	default:
		return "string"
	}
}
