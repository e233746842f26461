package cond

import (
	"maps"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
)

const (
	// workPerNode is the limit on compared values, as a multiple of the limit on nodes.
	workPerNode = 10

	// bytesPerValue is how many bytes of a string count as one value.
	bytesPerValue = 16

	// assignmentsToSearch is how many assignments are searched for a name like an undefined variable's.
	assignmentsToSearch = 1000
)

// A measured is a value with its size when written out. Lists share their items, so
// a few lines such as "a = [a, a]" can describe more than could ever be compared.
type measured struct {
	Value
	size  int // the number of values, with a long string counted as several
	depth int // the number of levels of lists
}

// An evaluation is the state, and then the result, of evaluating a Config once.
type evaluation struct {
	*Config
	job       *engine.Job
	variables map[string]measured
	sections  []section // the sections that apply; Config.sections holds all sections
	work      int       // the number of values that have been compared
}

// evaluate runs the assignments in order, and then selects the sections that apply. Errors go to
// the job's log.
func (c *Config) evaluate(job *engine.Job, external Variables) *evaluation {
	e := &evaluation{Config: c, job: job, variables: make(map[string]measured, len(external)+len(c.assignments))}
	e.bind(external)
	e.checkDefined(external)
	if job.Log.Failed() {
		return e
	}

	for _, a := range c.assignments {
		e.variables[c.name(a.name)] = e.eval(&a.value)
	}
	for _, s := range c.sections {
		if s.predicate == nil || e.eval(s.predicate).truth() {
			e.sections = append(e.sections, s)
		}
	}
	return e
}

// bind sets the external variables, and reports any value that cannot be used.
func (e *evaluation) bind(external Variables) {
	for name, value := range external {
		v, ok := e.measure(value, 0)
		if !ok {
			e.job.Log.Errorf(e.text.Whole(), code.Limit, "",
				"the external variable %s holds nil, or is beyond the limits on size and nesting", report.Quote(name))
		}
		e.variables[name] = v
	}
}

// checkDefined reports each variable that the file needs and external lacks.
func (e *evaluation) checkDefined(external Variables) {
	var known []string // the names to suggest, which are gathered at the first error
	for _, name := range e.Externals() {
		if _, ok := external[name]; ok || e.job.Log.Stopped() {
			continue
		}

		if known == nil {
			known = append(slices.Sorted(maps.Keys(external)), "True", "False")
			for _, a := range e.assignments[:min(len(e.assignments), assignmentsToSearch)] {
				known = append(known, e.name(a.name))
			}
		}

		// The file may assign this very name later, but that is no use as a suggestion.
		others := slices.DeleteFunc(slices.Clone(known), func(other string) bool { return other == name })
		hint := "assign it earlier, or give it with -D " + report.Truncate(name) +
			"=VALUE; a string or a number takes double quotes"
		e.job.Log.Errorf(e.span(e.externals[name]), code.Script, hint,
			"undefined variable %s%s", report.Quote(name), report.Suggest(name, others))
	}
}

// measure measures value, which lies within depth lists. It returns false if the value is or holds
// nil, or is beyond the job's limits.
func (e *evaluation) measure(value Value, depth int) (measured, bool) {
	m := measured{Value: value, size: 1}
	switch v := value.(type) {
	case Bool:
		return m, true

	case String:
		m.size += len(v) / bytesPerValue
		return m, true

	case List:
		m.depth = 1
		for _, item := range v {
			if depth >= e.job.Limits.Nesting || m.size > e.job.Limits.Nodes {
				return m, false
			}
			inner, ok := e.measure(item, depth+1)
			if !ok {
				return m, false
			}
			m.size += inner.size
			m.depth = max(m.depth, inner.depth+1)
		}
		return m, true
	}
	return m, false
}

// boolean returns b as a measured value.
func boolean(b bool) measured { return measured{Value: Bool(b), size: 1} }

// eval returns the value of x.
func (e *evaluation) eval(x *expr) measured {
	if e.job.Log.Stopped() {
		return boolean(false)
	}

	switch x.op {
	case literal:
		m, _ := e.measure(x.value, 0)
		return m
	case variable:
		return e.variables[e.name(x.span)]
	case opNot:
		return boolean(!e.eval(&x.operands[0]).truth())
	case opOr, opAnd:
		return e.shortCircuit(x)
	case '[':
		return e.list(x)
	default:
		return boolean(e.compare(x))
	}
}

// shortCircuit evaluates a chain of "or" or of "and". As in Python, the result is the first operand
// that settles the answer, or else the last operand. So `"" or "x"` is "x".
func (e *evaluation) shortCircuit(x *expr) measured {
	settling := x.op == opOr // A true operand settles "or", and a false operand settles "and".
	var last measured
	for i := range x.operands {
		last = e.eval(&x.operands[i])
		if last.truth() == settling {
			break
		}
	}
	return last
}

// list evaluates a list, and enforces the limits on its size and nesting.
func (e *evaluation) list(x *expr) measured {
	items := make(List, len(x.operands))
	size, depth := 1, 1
	for i := range x.operands {
		item := e.eval(&x.operands[i])
		items[i] = item.Value
		size = min(size+item.size, e.job.Limits.Nodes+1) // The cap prevents an overflow.
		depth = max(depth, item.depth+1)
	}

	if size > e.job.Limits.Nodes {
		e.job.Log.Stopf(e.span(x.span), code.Limit, "",
			"this list holds more values than the limit of %d", e.job.Limits.Nodes)
	}
	e.job.TooDeep(depth, e.span(x.span)) // logs the error, if there is one
	return measured{Value: items, size: size, depth: depth}
}

// compare evaluates "==", "!=" or "in".
func (e *evaluation) compare(x *expr) bool {
	left := e.eval(&x.operands[0])
	right := e.eval(&x.operands[1])

	// No comparison visits more values than its right side holds.
	e.work += right.size
	if e.work/workPerNode > e.job.Limits.Nodes {
		e.job.Log.Stopf(e.span(x.span), code.Limit, "",
			"more values are compared than %d times the limit of %d", workPerNode, e.job.Limits.Nodes)
	}
	if e.job.Canceled(e.span(x.span)) {
		return false
	}

	switch x.op {
	case opEqual:
		return equal(left.Value, right.Value)
	case opUnequal:
		return !equal(left.Value, right.Value)
	default:
		return e.isIn(left.Value, right.Value, x)
	}
}

// isIn reports whether left is an item of the list right, or a part of the string right. x is the
// whole expression, for the position of an error.
func (e *evaluation) isIn(left, right Value, x *expr) bool {
	switch container := right.(type) {
	case List:
		return slices.ContainsFunc(container, func(item Value) bool { return equal(item, left) })
	case String:
		if part, ok := left.(String); ok {
			return strings.Contains(string(container), string(part))
		}
		e.job.Log.Errorf(e.span(x.operands[0].span), code.Script, "",
			"only a string can be 'in' a string, and this is %s", left.kind())
	default:
		e.job.Log.Errorf(e.span(x.operands[1].span), code.Script, "",
			"'in' needs a string or a list to look in, and this is %s", right.kind())
	}
	return false
}

// equal reports whether a and b have the same type and contents.
func equal(a, b Value) bool {
	first, aIsList := a.(List)
	second, bIsList := b.(List)
	if aIsList || bIsList {
		return aIsList && bIsList && slices.EqualFunc(first, second, equal)
	}
	return a == b
}
