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
	// The limit on comparisons, as a multiple of that on nodes.
	workPerNode = 10
	// How many bytes of a string count as one value.
	bytesPerValue = 16
)

// measured is a value with its size when written out. Lists share their items, so
// a few lines such as "a = [a, a]" can describe more than could ever be compared.
type measured struct {
	Value
	size, depth int
}

type evaluation struct {
	*Config
	job       *engine.Job
	variables map[string]measured
	sections  []section // those that apply
	work      int
}

func (c *Config) evaluate(job *engine.Job, external Variables) *evaluation {
	e := &evaluation{Config: c, job: job, variables: make(map[string]measured, len(external)+len(c.assignments))}
	e.bind(external)
	if job.Log.Failed() {
		return e
	}
	for _, a := range c.assignments {
		e.variables[c.source(a.name)] = e.eval(&a.value)
	}
	for _, s := range c.sections {
		if s.predicate == nil || e.eval(s.predicate).truth() {
			e.sections = append(e.sections, s)
		}
	}
	return e
}

// bind takes the external variables, and reports those that are missing.
func (e *evaluation) bind(external Variables) {
	for name, value := range external {
		v, ok := e.measure(value, 0)
		if !ok {
			e.job.Log.Errorf(e.text.Whole(), code.Limit, "",
				"the external variable %s holds nil, or is beyond the limits on size and nesting", report.Quote(name))
		}
		e.variables[name] = v
	}
	var known []string
	for _, name := range e.Externals() {
		if _, ok := external[name]; ok || e.job.Log.Stopped() {
			continue
		}
		if known == nil {
			known = append(slices.Sorted(maps.Keys(external)), "True", "False")
			for _, a := range e.assignments[:min(len(e.assignments), 1000)] {
				known = append(known, e.source(a.name))
			}
		}
		hint := "assign it earlier, or give it with -D " + report.Truncate(name) +
			"=VALUE; a string or a number takes double quotes"
		others := slices.DeleteFunc(slices.Clone(known), func(other string) bool { return other == name })
		e.job.Log.Errorf(e.span(e.externals[name]), code.Script, hint,
			"undefined variable %s%s", report.Quote(name), report.Suggest(name, others))
	}
}

func (e *evaluation) measure(value Value, depth int) (measured, bool) {
	m := measured{Value: value, size: 1}
	switch v := value.(type) {
	case Bool:
	case String:
		m.size += len(v) / bytesPerValue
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
			m.size, m.depth = m.size+inner.size, max(m.depth, inner.depth+1)
		}
	default:
		return m, false
	}
	return m, true
}

func boolean(b bool) measured { return measured{Value: Bool(b), size: 1} }

func (e *evaluation) eval(x *expr) measured {
	if e.job.Log.Stopped() {
		return boolean(false)
	}
	switch x.op {
	case literal:
		m, _ := e.measure(x.value, 0)
		return m
	case variable:
		return e.variables[e.source(x.span)]
	case opNot:
		return boolean(!e.eval(&x.operands[0]).truth())
	case opOr, opAnd:
		var last measured
		for i := range x.operands {
			last = e.eval(&x.operands[i])
			if last.truth() == (x.op == opOr) {
				break
			}
		}
		return last
	case '[':
		return e.list(x)
	}
	return boolean(e.compare(x))
}

func (e *evaluation) list(x *expr) measured {
	items, m := make(List, len(x.operands)), measured{size: 1, depth: 1}
	for i := range x.operands {
		item := e.eval(&x.operands[i])
		items[i], m.size, m.depth = item.Value, min(m.size+item.size, e.job.Limits.Nodes+1), max(m.depth, item.depth+1)
	}
	m.Value = items
	if m.size > e.job.Limits.Nodes {
		e.job.Log.Stopf(e.span(x.span), code.Limit, "",
			"this list holds more values than the limit of %d", e.job.Limits.Nodes)
	}
	e.job.TooDeep(m.depth, e.span(x.span))
	return m
}

func (e *evaluation) compare(x *expr) bool {
	left, right := e.eval(&x.operands[0]), e.eval(&x.operands[1])
	e.work += right.size
	if e.work/workPerNode > e.job.Limits.Nodes {
		e.job.Log.Stopf(e.span(x.span), code.Limit, "",
			"more values are compared than %d times the limit of %d", workPerNode, e.job.Limits.Nodes)
	}
	if e.job.Canceled(e.span(x.span)) {
		return false
	}
	if x.op != opIn {
		return equal(left.Value, right.Value) == (x.op == opEqual)
	}
	switch container := right.Value.(type) {
	case List:
		return slices.ContainsFunc(container, func(item Value) bool { return equal(item, left.Value) })
	case String:
		if part, ok := left.Value.(String); ok {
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

func equal(a, b Value) bool {
	first, aIsList := a.(List)
	second, bIsList := b.(List)
	if aIsList || bIsList {
		return aIsList && bIsList && slices.EqualFunc(first, second, equal)
	}
	return a == b
}
