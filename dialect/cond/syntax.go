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

// stage returns a step of the loader's pipeline. The step parses a text, evaluates it against the
// external variables, and returns what result makes of the evaluation, or nil after an error.
func stage[T any](external Variables, result func(*evaluation) *T) func(*engine.Job, *source.Text) *T {
	return func(job *engine.Job, text *source.Text) *T {
		config := parse(job, text)
		if job.Log.Failed() {
			return nil
		}

		e := config.evaluate(job, external)
		if job.Log.Failed() {
			return nil
		}
		return result(e)
	}
}

// bodies returns the whole text of the sections that apply, without their predicates.
func (e *evaluation) bodies() *source.Text {
	var out source.Splicer
	for _, s := range e.sections {
		out.Copy(e.text, int(s.body.start), int(s.body.end), source.Shift{})
	}
	return out.Text(e.text)
}

// lines returns only the raw lines of the sections that apply.
func (e *evaluation) lines() *source.Text {
	var out source.Splicer
	for _, s := range e.sections {
		for _, line := range s.lines {
			out.Copy(e.text, int(line.start), int(line.end), source.Shift{})
		}
	}
	return out.Text(e.text)
}

// tree returns the tree that [Syntax] describes.
func (e *evaluation) tree() *ast.Node {
	b := ast.NewBuilder(e.text, ast.Grecs, e.job)
	e.addVariables(b)
	for _, s := range e.sections {
		if len(s.lines) > 0 {
			addSection(b, s)
		}
	}
	return b.Root()
}

// addVariables adds a statement for each assigned variable, placed at its last assignment.
func (e *evaluation) addVariables(b *ast.Builder) {
	lastAssignment := map[string]int{}
	for i, a := range e.assignments {
		lastAssignment[e.name(a.name)] = i
	}

	for i, a := range e.assignments {
		if name := e.name(a.name); lastAssignment[name] == i {
			b.Begin(ast.Bare(int(a.name.start), int(a.name.end)))
			e.addValue(b, e.variables[name].Value, &a.value)
		}
	}
}

// addSection adds a "section" block for s, which must have lines.
func addSection(b *ast.Builder, s section) {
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

// stored returns a cell that holds text and is placed at a span, where other text may be written.
func stored(b *ast.Builder, text string, at span) ast.Cell {
	const quoted = true
	return b.Store(text, int(at.start), int(at.end), quoted)
}

// addValue adds value, placed at from, which is the expression that gave it.
func (e *evaluation) addValue(b *ast.Builder, value Value, from *expr) {
	switch v := value.(type) {
	case Bool:
		text := "False"
		if v {
			text = "True"
		}
		b.Add(stored(b, text, from.span))

	case String:
		b.Add(stored(b, string(v), from.span))

	case List:
		brackets := ast.Bare(int(from.start), int(from.end))
		b.OpenList(brackets)
		for i := 0; i < len(v) && !e.job.Log.Stopped(); i++ {
			// An item has a position of its own only if the list is written out here.
			itemFrom := from
			if from.op == '[' {
				itemFrom = &from.operands[i]
			}
			e.addValue(b, v[i], itemFrom)
		}
		b.CloseList(brackets)
	}
}
