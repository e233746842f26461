package preproc

import (
	"iter"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// envPass applies the environment to one file. It drops the lines whose $$ conditions are false, and
// replaces references to variables.
type envPass struct {
	job     *engine.Job
	text    *source.Text
	tracker tracker
	open    []condition

	out      source.Splicer
	done     int    // the offset up to which the text has been handled
	ahead    [3]int // the next of each sign that a line needs work
	rewriter rewriter
	columns  source.ColumnStore
}

type condition struct {
	at               source.Span
	applies, hasElse bool
	outerApplies     bool
}

// parts yields the processed text. If pausing is set, it yields after each include, so that variables
// which the included file assigns apply to the lines after it.
func (p *envPass) parts(pausing bool) iter.Seq[*source.Text] {
	return func(yield func(*source.Text) bool) {
		data := p.text.String()
		p.ahead, p.rewriter = [...]int{-1, -1, -1}, rewriter{job: p.job, text: p.text}
		if !strings.Contains(data, "#include") {
			p.out.Expect(len(data), 2*strings.Count(data, "$"))
		}
		for off := p.nextLine(0); off < len(data) && !p.job.Log.Stopped(); {
			next := source.NextLine(data, off)
			if isInclude := p.line(off, next); isInclude && pausing {
				p.keep(next, next)
				if !yield(p.out.Text(p.text)) {
					return
				}
				p.out = source.Splicer{}
			}
			off = p.nextLine(next)
		}
		for _, c := range p.open {
			p.job.Log.Errorf(c.at, code.Variable, "end it with $$endif, in the same file", "this condition is not closed")
		}
		p.keep(len(data), len(data))
		yield(p.out.Text(p.text))
	}
}

// nextLine returns the start of the first line from off on that may need work.
func (p *envPass) nextLine(off int) int {
	data := p.text.String()
	for i, sign := range [...]string{"$", lexical.Placeholder, "#include"} {
		if p.ahead[i] >= off {
			continue
		}
		p.ahead[i] = len(data)
		if at := strings.Index(data[off:], sign); at >= 0 {
			p.ahead[i] = off + at
		}
	}
	if found := slices.Min(p.ahead[:]); found < len(data) {
		return source.LineStart(data, found)
	}
	return len(data)
}

// keep copies the lines up to end unchanged, and continues from next.
func (p *envPass) keep(end, next int) {
	if p.applies() && p.done < end {
		p.tracker.advance(p.text, p.done, end)
		p.out.Copy(p.text, p.done, end, source.Shift{})
	}
	p.done = next
}

// line handles one line, and reports whether it is an include that applies.
func (p *envPass) line(off, next int) (isInclude bool) {
	p.keep(off, next)
	line := strings.TrimSuffix(p.text.String()[off:next], "\n")
	if directive, ok := lexical.Condition(line); ok {
		p.condition(directive, p.text.Span(off+lexical.SkipBlanks(line, 0), off+len(line)))
		return false
	}
	if !p.applies() {
		return false
	}
	isInclude = p.isInclude(line)
	p.rewrite(off, next, isInclude)
	return isInclude
}

func (p *envPass) isInclude(line string) bool {
	line = line[lexical.Skip(line, 0, lexical.Space):]
	if !strings.HasPrefix(line, "#") || !p.tracker.includesApply() {
		return false
	}
	kind, _ := lexical.ParseDirective(line)
	return kind == lexical.Include || kind == lexical.IncludeOnce
}

func (p *envPass) applies() bool {
	return len(p.open) == 0 || (p.open[len(p.open)-1].applies && p.open[len(p.open)-1].outerApplies)
}

// inspectedPlaceholder matches a placeholder among the arguments that m4 itself would look at.
var inspectedPlaceholder = lexical.Regexp(
	`m4_(ifelse(\([^,)]*,|\()|` +
		`(ifdef|eval|incr|decr|len|index|substr|translit|regexp|patsubst|s?include|e?syscmd)\()[^,)]*` +
		lexical.Placeholder)

func (p *envPass) rewrite(off, next int, isInclude bool) {
	r, written := &p.rewriter, p.text.String()[off:next]
	r.run(off, strings.TrimSuffix(written, "\n"), &p.tracker, isInclude)
	if p.job.Filtered() && inspectedPlaceholder().Match(r.out) {
		p.job.Log.Errorf(r.span(lexical.SkipBlanks(r.line, 0), len(r.line)), code.Variable,
			"choose with $$if lines or ${NAME:|a|b}, or pass the value with -D",
			"a variable's value is inserted after m4 has run, so m4 cannot look at it")
	}
	mark := p.text.MarkAt(off)
	if string(r.out) != r.line {
		mark.Columns = p.columns.New(r.pieces)
	}
	p.out.Mark(mark)
	rewritten := p.out.WriteBytes(append(r.out, written[len(r.line):]...))
	if !p.tracker.staysBetweenTokens(rewritten) {
		p.tracker.advance(source.Literal("", rewritten), 0, len(rewritten))
	}
}

// condition applies the text after a "$$".
func (p *envPass) condition(text string, at source.Span) {
	fail := func(hint, format string, args ...any) { p.job.Log.Errorf(at, code.Variable, hint, format, args...) }
	word, name := cutWord(text)
	name, after := cutWord(strings.TrimLeft(name, " \t"))
	switch word {
	case "else", "endif":
		p.endBranch(word, at)
		if !lexical.OnlyComments(name + after) {
			fail("", "there is text after $$%s", word)
		}
	case "ifdef", "ifndef", "ifset", "ifnset", "iftrue", "iffalse":
		c := condition{at: at, outerApplies: p.applies()}
		if name == "" || lexical.NameEnd(name, 0) < len(name) || !lexical.OnlyComments(after) {
			fail("write $$"+word+" NAME", "one variable's name must follow $$%s", word)
		} else if c.outerApplies {
			c.applies = p.holds(word, name, at)
		}
		p.open = append(p.open, c)
		p.job.TooDeep(len(p.open), at)
	default:
		fail("for the rest of xenv, run it with --preprocessor=xenv", "unknown directive %s%s", report.Quote("$$"+word),
			report.Suggest(word, []string{"ifdef", "ifndef", "ifset", "ifnset", "iftrue", "iffalse", "else", "endif"}))
	}
}

func (p *envPass) endBranch(word string, at source.Span) {
	last := len(p.open) - 1
	switch {
	case last < 0:
		p.job.Log.Errorf(at, code.Variable, "", "this $$%s follows no condition in its file", word)
	case word == "endif":
		p.open = p.open[:last]
	case p.open[last].hasElse:
		p.job.Log.Errorf(at, code.Variable, "", "the condition on line %d has a $$else already", p.open[last].at.Start().Line)
	default:
		p.open[last].applies, p.open[last].hasElse = !p.open[last].applies, true
	}
}

func (p *envPass) holds(test, name string, at source.Span) bool {
	value, set := p.job.Variables.Get(name)
	switch test {
	case "ifdef", "ifndef":
		return set == (test == "ifdef")
	case "ifset", "ifnset":
		return (value != "") == (test == "ifset")
	}
	if value != "1" && value != "0" && value != "" {
		p.job.Log.Errorf(at, code.Variable, "set it to 1 for true, or to 0 for false",
			"the variable %s is neither 1 nor 0", report.Quote(name))
	}
	return (value == "1") == (test == "iftrue")
}
