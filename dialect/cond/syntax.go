package cond

import (
	"maps"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Syntax makes a Loader evaluate a file against the external variables.
//
// The tree has a statement for each assigned variable, with its final value, and
// then a "section" block for each section that applies and has lines, with a "line"
// statement for each. Loader.Preprocess prints the lines that apply.
func Syntax(external Variables) grecs.Syntax {
	external = maps.Clone(external)
	return grecs.Syntax(engine.Wrap(engine.Language{
		Name:         "cond",
		Parse:        stage(external, (*evaluation).tree),
		ExpandOutput: stage(external, (*evaluation).lines),
	}))
}

// GrecsSyntax makes a Loader read the sections that apply as grecs. It takes their
// text byte for byte, so here-documents keep their indentation and blank lines,
// and #include works.
func GrecsSyntax(external Variables) grecs.Syntax {
	sections := stage(maps.Clone(external), (*evaluation).bodies)
	return grecs.Syntax(engine.ModifiedGrecs(func(l *engine.Language) {
		l.Name = "cond+grecs"
		l.SelectLines = sections
		l.Portable = false
	}))
}

// stage returns a function that parses and evaluates, and then gives nil or what
// result makes of the outcome.
func stage[T any](external Variables, result func(*evaluation) *T) func(*engine.Job, *source.Text) *T {
	return func(job *engine.Job, text *source.Text) *T {
		config := parse(job, text)
		if job.Log.Failed() {
			return nil
		}
		if e := config.evaluate(job, external); !job.Log.Failed() {
			return result(e)
		}
		return nil
	}
}

func (e *evaluation) bodies() *source.Text {
	var out source.Splicer
	for _, s := range e.sections {
		out.Copy(e.text, int(s.body.start), int(s.body.end), source.Shift{})
	}
	return out.Text(e.text)
}

func (e *evaluation) lines() *source.Text {
	var out source.Splicer
	for _, s := range e.sections {
		for _, line := range s.lines {
			out.Copy(e.text, int(line.start), int(line.end), source.Shift{})
		}
	}
	return out.Text(e.text)
}

func (e *evaluation) tree() *ast.Node {
	b := ast.NewBuilder(e.text, ast.Grecs, e.job)
	final := map[string]int{}
	for i, a := range e.assignments {
		final[e.source(a.name)] = i
	}
	for i, a := range e.assignments {
		if name := e.source(a.name); final[name] == i {
			b.Begin(ast.Bare(int(a.name.start), int(a.name.end)))
			e.addValue(b, e.variables[name].Value, &a.value)
		}
	}
	for _, s := range e.sections {
		if len(s.lines) == 0 {
			continue
		}
		head := s.lines[0]
		if s.predicate != nil {
			head = s.predicate.span
		}
		b.Begin(stored(b, "section", head))
		b.Open()
		for _, line := range s.lines {
			b.Begin(stored(b, "line", line))
			b.Add(ast.Bare(int(line.start), int(line.end)))
		}
		b.Close()
		b.Extend(ast.Cell{End: s.lines[len(s.lines)-1].end})
	}
	return b.Root()
}

func stored(b *ast.Builder, text string, at span) ast.Cell {
	return b.Store(text, int(at.start), int(at.end), true)
}

// addValue adds a value, placed at the expression that gave it.
func (e *evaluation) addValue(b *ast.Builder, value Value, from *expr) {
	switch v := value.(type) {
	case Bool:
		b.Add(stored(b, map[Bool]string{true: "True", false: "False"}[v], from.span))
	case String:
		b.Add(stored(b, string(v), from.span))
	case List:
		brackets := ast.Bare(int(from.start), int(from.end))
		b.OpenList(brackets)
		for i := 0; i < len(v) && !e.job.Log.Stopped(); i++ {
			if from.op == '[' {
				e.addValue(b, v[i], &from.operands[i])
			} else {
				e.addValue(b, v[i], from)
			}
		}
		b.CloseList(brackets)
	}
}
