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

// This file holds the environment pass, which turns
//
//	$$ifset DEBUG
//	level $DEBUG;
//	$$else
//	level 0;
//	$$endif
//
// into one of the two statements. Most lines need no work, so the pass jumps from one trigger, such as
// a '$', to the next, and copies the lines in between as they are. The references within a line are
// the job of the rewriter, in references.go.

// triggers are the texts that show that a line may need work.
var triggers = [...]string{"$", lexical.Placeholder, "#include"}

// An envPass applies the environment to one file. It drops the lines whose $$ conditions are false, and
// replaces references to variables.
type envPass struct {
	job     *engine.Job
	text    *source.Text
	tracker tracker     // follows the output, since a dropped line opens no comment
	open    []condition // the conditions that enclose the current line, outermost first

	out         source.Splicer
	done        int                // the offset up to which text has been handled
	nextTrigger [len(triggers)]int // the offset at which the last search found each trigger, or -1
	rewriter    rewriter           // used for every line, to save allocating its buffers again
	columns     source.ColumnStore
}

// A condition is a line such as "$$ifset NAME" whose $$endif has not been reached.
type condition struct {
	at           source.Span
	branchHolds  bool // the current branch is the branch that the test chose
	hasElse      bool // the current branch is the $$else
	outerApplies bool // the enclosing conditions keep the lines here
}

// parts yields the processed text. If splitAtIncludes is set, a part ends after each include. The
// caller follows the include before the next part is made, so a variable that the included file
// assigns with ${NAME:=value} applies to the lines after it.
func (p *envPass) parts(splitAtIncludes bool) iter.Seq[*source.Text] {
	return func(yield func(*source.Text) bool) {
		data := p.text.String()
		p.rewriter = rewriter{job: p.job, text: p.text}
		for i := range p.nextTrigger {
			p.nextTrigger[i] = -1
		}
		if !strings.Contains(data, "#include") {
			// There will be one part. A rewritten line needs a mark, and so does the line after it.
			p.out.Expect(len(data), 2*strings.Count(data, "$"))
		}

		for start := p.nextLine(0); start < len(data) && !p.job.Log.Stopped(); {
			end := source.NextLine(data, start)
			isInclude := p.handleLine(start, end)
			if isInclude && splitAtIncludes {
				if !yield(p.out.Text(p.text)) {
					return
				}
				p.out = source.Splicer{}
			}
			start = p.nextLine(end)
		}

		for _, c := range p.open {
			p.job.Log.Errorf(c.at, code.Variable, "end it with $$endif, in the same file", "this condition is not closed")
		}
		p.copyUpTo(len(data))
		yield(p.out.Text(p.text))
	}
}

// nextLine returns the start of the first line from off on that has a trigger, or the length of the text.
func (p *envPass) nextLine(off int) int {
	data := p.text.String()

	// A trigger is searched for again only once it has been passed, which keeps the time linear.
	for i, trigger := range triggers {
		if p.nextTrigger[i] >= off {
			continue
		}
		p.nextTrigger[i] = len(data)
		if at := strings.Index(data[off:], trigger); at >= 0 {
			p.nextTrigger[i] = off + at
		}
	}

	if first := slices.Min(p.nextTrigger[:]); first < len(data) {
		return source.LineStart(data, first)
	}
	return len(data)
}

// copyUpTo copies the lines that have been skipped before end, unless a condition drops them.
func (p *envPass) copyUpTo(end int) {
	if p.applies() && p.done < end {
		p.tracker.advance(p.text, p.done, end)
		p.out.Copy(p.text, p.done, end, source.Shift{})
	}
}

// handleLine handles the line from start up to end, which is after its newline. It reports whether
// the line is an include that is to be followed.
func (p *envPass) handleLine(start, end int) (isInclude bool) {
	p.copyUpTo(start)
	p.done = end

	line := strings.TrimSuffix(p.text.String()[start:end], "\n")
	if directive, ok := lexical.Condition(line); ok {
		at := p.text.Span(start+lexical.SkipBlanks(line, 0), start+len(line))
		p.applyCondition(directive, at)
		return false
	}
	if !p.applies() {
		return false
	}

	isInclude = p.isInclude(line)
	p.rewrite(start, end, isInclude)
	return isInclude
}

// isInclude reports whether line, which is the next line of the output, is an include that is to be followed.
func (p *envPass) isInclude(line string) bool {
	line = line[lexical.Skip(line, 0, lexical.Space):]
	if !strings.HasPrefix(line, "#") || !p.tracker.includesApply() {
		return false
	}
	kind, _ := lexical.ParseDirective(line)
	return kind == lexical.Include || kind == lexical.IncludeOnce
}

// applies reports whether the open conditions keep the current line.
func (p *envPass) applies() bool {
	if len(p.open) == 0 {
		return true
	}
	innermost := &p.open[len(p.open)-1]
	return innermost.branchHolds && innermost.outerApplies
}

// inspectedPlaceholder matches a placeholder among the arguments that m4 itself would look at, as in
// m4_eval($N + 1), or in the first two arguments of m4_ifelse.
var inspectedPlaceholder = lexical.Regexp(
	`m4_(ifelse(\([^,)]*,|\()|` +
		`(ifdef|eval|incr|decr|len|index|substr|translit|regexp|patsubst|s?include|e?syscmd)\()[^,)]*` +
		lexical.Placeholder)

// rewrite appends the line from start up to end to the output, with its references replaced.
func (p *envPass) rewrite(start, end int, isInclude bool) {
	written := p.text.String()[start:end]
	line := strings.TrimSuffix(written, "\n")
	newline := written[len(line):]

	r := &p.rewriter
	r.rewriteLine(start, line, &p.tracker, isInclude)
	if p.job.Filtered() && inspectedPlaceholder().Match(r.out) {
		p.job.Log.Errorf(r.span(lexical.SkipBlanks(line, 0), len(line)), code.Variable,
			"choose with $$if lines or ${NAME:|a|b}, or pass the value with -D",
			"a variable's value is inserted after m4 has run, so m4 cannot look at it")
	}

	mark := p.text.MarkAt(start)
	if string(r.out) != line {
		mark.Columns = p.columns.New(r.pieces)
	}
	p.out.Mark(mark)
	rewritten := p.out.WriteBytes(append(r.out, newline...))

	// advance makes the same test, but it needs a Text, and making a Text allocates.
	if !p.tracker.staysBetweenTokens(rewritten) {
		p.tracker.advance(source.Literal("", rewritten), 0, len(rewritten))
	}
}

// applyCondition applies a line that starts with "$$". text is the rest of the line, such as
// "ifset NAME" or "else", and at is the line's position.
func (p *envPass) applyCondition(text string, at source.Span) {
	word, rest := cutWord(text)
	operand := strings.TrimLeft(rest, " \t")

	switch word {
	case "ifdef", "ifndef", "ifset", "ifnset", "iftrue", "iffalse":
		p.openCondition(word, operand, at)
	case "else", "endif":
		p.endBranch(word, at)
		if !lexical.OnlyComments(operand) {
			p.job.Log.Errorf(at, code.Variable, "", "there is text after $$%s", word)
		}
	default:
		known := []string{"ifdef", "ifndef", "ifset", "ifnset", "iftrue", "iffalse", "else", "endif"}
		p.job.Log.Errorf(at, code.Variable, "for the rest of xenv, run it with --preprocessor=xenv",
			"unknown directive %s%s", report.Quote("$$"+word), report.Suggest(word, known))
	}
}

// openCondition applies a test, such as "ifset", to the variable that operand names. A malformed
// condition is opened too, so that its $$endif is not a second error.
func (p *envPass) openCondition(test, operand string, at source.Span) {
	c := condition{at: at, outerApplies: p.applies()}

	name, after := cutWord(operand)
	isOneName := name != "" && lexical.NameEnd(name, 0) == len(name) && lexical.OnlyComments(after)
	if !isOneName {
		p.job.Log.Errorf(at, code.Variable, "write $$"+test+" NAME", "one variable's name must follow $$%s", test)
	} else if c.outerApplies {
		c.branchHolds = p.holds(test, name, at)
	}

	p.open = append(p.open, c)
	p.job.TooDeep(len(p.open), at) // stops the job if it is
}

// endBranch applies word, which is "else" or "endif", to the innermost open condition.
func (p *envPass) endBranch(word string, at source.Span) {
	if len(p.open) == 0 {
		p.job.Log.Errorf(at, code.Variable, "", "this $$%s follows no condition in its file", word)
		return
	}
	if word == "endif" {
		p.open = p.open[:len(p.open)-1]
		return
	}

	innermost := &p.open[len(p.open)-1]
	if innermost.hasElse {
		p.job.Log.Errorf(at, code.Variable, "", "the condition on line %d has a $$else already", innermost.at.Start().Line)
		return
	}
	innermost.hasElse = true
	innermost.branchHolds = !innermost.branchHolds
}

// holds reports whether the named variable passes test, which is a word such as "ifset".
func (p *envPass) holds(test, name string, at source.Span) bool {
	value, isDefined := p.job.Variables.Get(name)
	switch test {
	case "ifdef":
		return isDefined
	case "ifndef":
		return !isDefined
	case "ifset":
		return value != ""
	case "ifnset":
		return value == ""
	}

	if value != "1" && value != "0" && value != "" {
		p.job.Log.Errorf(at, code.Variable, "set it to 1 for true, or to 0 for false",
			"the variable %s is neither 1 nor 0", report.Quote(name))
	}
	if test == "iftrue" {
		return value == "1"
	}
	return value != "1"
}
