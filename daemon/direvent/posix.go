package direvent

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Translation of POSIX regular expressions as glibc reads them. Go's own POSIX mode has no basic
// expressions, and differs on what is an error.

type translator struct {
	rest            string
	basic, foldCase bool

	out      []byte
	atom     int         // where the last thing that can be repeated starts, or -1
	groups   []int       // where the open groups start
	wraps    map[int]int // how many "(?:" are still to be inserted at each place in out
	closed   int
	repeated bool  // the last thing was a repeat
	later    error // a reason that the result cannot be used, though the expression is valid
}

func fromPOSIX(expression string, basic, foldCase bool) (string, error) {
	t := translator{rest: expression, basic: basic, foldCase: foldCase, atom: -1, wraps: map[int]int{}}
	for t.rest != "" {
		if err := t.next(); err != nil {
			return "", err
		}
	}
	if len(t.groups) > 0 {
		return "", errors.New("a group is not closed")
	}
	var out strings.Builder
	for i, c := range t.out {
		out.WriteString(strings.Repeat("(?:", t.wraps[i]))
		out.WriteByte(c)
	}
	return out.String(), t.later
}

// operator consumes an operator, which a basic expression spells with a backslash.
func (t *translator) operator(sign string) (found bool) {
	if t.basic && sign != "*" {
		sign = `\` + sign
	}
	t.rest, found = strings.CutPrefix(t.rest, sign)
	return found
}

func (t *translator) add(atom string)    { t.atom, t.out = len(t.out), append(t.out, atom...) }
func (t *translator) anchor(text string) { t.atom, t.out = -1, append(t.out, text...) }

func (t *translator) next() error {
	for _, sign := range []string{"*", "+", "?", "{"} {
		if t.operator(sign) {
			return t.repeat(sign)
		}
	}
	t.repeated = false
	switch {
	case t.operator("("):
		t.groups = append(t.groups, len(t.out))
		t.anchor("(")
	case (len(t.groups) > 0 || t.basic) && t.operator(")"):
		if len(t.groups) == 0 {
			return errors.New(`this \) closes no group`)
		}
		t.atom, t.groups, t.out = t.groups[len(t.groups)-1], t.groups[:len(t.groups)-1], append(t.out, ')')
		t.closed++
	case t.operator("|"):
		t.anchor("|")
	case t.rest[0] == '[':
		class, length, err := bracket(t.rest, t.foldCase)
		t.rest = t.rest[length:]
		t.add(class)
		return err
	case t.rest[0] == '\\':
		return t.escape()
	default:
		t.character()
	}
	return nil
}

func (t *translator) character() {
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	atStart := len(t.out) == 0 || (t.atom < 0 && strings.IndexByte("(|", t.out[len(t.out)-1]) >= 0)
	atEnd := t.rest == "" || strings.HasPrefix(t.rest, `\)`) || strings.HasPrefix(t.rest, `\|`)
	switch {
	case r == '^' && (!t.basic || atStart), r == '$' && (!t.basic || atEnd):
		t.anchor(string(r))
	case r == '.':
		t.add(".")
	default:
		t.add(regexp.QuoteMeta(string(r)))
	}
}

func (t *translator) escape() error {
	r, size := utf8.DecodeRuneInString(t.rest[1:])
	t.rest = t.rest[1+size:]
	switch anchor := strings.IndexRune("<>bB`'", r); {
	case size == 0:
		return errors.New(`a backslash ends the expression: write \\ for one`)
	case r >= '1' && r <= '9' && int(r-'0') > t.closed:
		return fmt.Errorf(`\%c refers to no group`, r)
	case r >= '1' && r <= '9':
		t.later = fmt.Errorf("a back-reference: %w", errors.ErrUnsupported)
		t.add(".")
	case anchor >= 0:
		t.anchor([]string{wordStart, wordEnd, `\b`, `\B`, "^", "$"}[anchor])
	case strings.ContainsRune("wWsS", r):
		t.add(`\` + string(r))
	default:
		t.add(regexp.QuoteMeta(string(r)))
	}
	return nil
}

func (t *translator) repeat(sign string) (err error) {
	switch {
	case t.atom < 0 && t.basic && sign != "{":
		t.add(`\` + sign)
		return nil
	case t.repeated && t.basic && (sign == "*" || sign == "{"):
		return fmt.Errorf("in a basic expression, this '%s' cannot follow another repeat", sign)
	case t.atom < 0:
		return fmt.Errorf("nothing comes before this '%s' for it to repeat", sign)
	case sign == "{":
		sign, err = t.count()
	}
	if last := len(t.out) - 1; t.repeated && len(sign) == 1 && t.out[last] != '}' { // two of * + ? are one
		if t.out[last] != sign[0] {
			t.out[last] = '*'
		}
		return nil
	}
	t.repeated, t.out = true, append(t.out, ")"+sign...)
	t.wraps[t.atom]++
	return err
}

// count reads what follows a '{'.
func (t *translator) count() (string, error) {
	const most = 32767
	inside := t.rest[:len(t.rest)-len(strings.TrimLeft(t.rest, "0123456789,"))]
	t.rest = t.rest[len(inside):]
	fromText, toText, ranged := strings.Cut(inside, ",")
	from, err := strconv.Atoi("0" + fromText)
	to, rangeErr := strconv.Atoi("0" + toText)
	if !t.operator("}") || inside == "" || err != nil || rangeErr != nil ||
		(toText != "" && to < from) || max(from, to) > most {
		return "", errors.New("a count is written {N}, {N,} or {N,M}, with N no more than M")
	}
	switch {
	case toText != "":
		return fmt.Sprintf("{%d,%d}", from, to), nil
	case ranged:
		return fmt.Sprintf("{%d,}", from), nil
	}
	return fmt.Sprintf("{%d}", from), nil
}

var classNames = []string{
	"alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper", "xdigit",
}

// bracket translates the bracket expression that text starts with, and says how long it is.
func bracket(text string, foldCase bool) (class string, length int, err error) {
	var out strings.Builder
	rest, negated := strings.CutPrefix(text[1:], "^")
	if negated {
		out.WriteByte('^')
	}
	for first := true; first || !strings.HasPrefix(rest, "]"); first = false {
		if name, after, found := strings.Cut(strings.TrimPrefix(rest, "[:"), ":]"); strings.HasPrefix(rest, "[:") {
			if !found || !slices.Contains(classNames, name) {
				return "", 0, errors.New("a class is one such as [:alpha:] or [:digit:]")
			}
			rest = after
			if startsRange(rest) {
				return "", 0, errRange
			}
			out.WriteString("[:" + name + ":]")
			continue
		}
		var low, high rune
		isClass := strings.HasPrefix(rest, "[=")
		low, rest = member(rest)
		high = low
		if startsRange(rest) {
			isClass = isClass || strings.HasPrefix(rest, "-[:") || strings.HasPrefix(rest, "-[=")
			high, rest = member(rest[1:])
			if isClass || startsRange(rest) {
				return "", 0, errRange
			}
		}
		if foldCase { // glibc compares the capitals
			low, high = unicode.ToUpper(low), unicode.ToUpper(high)
		}
		if rest == "" || low < 0 || high < low {
			return "", 0, errors.New("a '[' is not closed, or a range in it runs backwards")
		}
		fmt.Fprintf(&out, `\x{%x}-\x{%x}`, low, high)
	}
	return "[" + out.String() + "]", len(text) - len(rest) + 1, nil
}

var errRange = errors.New("a '-' in brackets must be between two characters, or else first or last")

func startsRange(text string) bool {
	return strings.HasPrefix(text, "-") && !strings.HasPrefix(text, "-]")
}

// member returns the character that text starts with, perhaps as [.c.] or [=c=], or -1.
func member(text string) (c rune, rest string) {
	for _, mark := range []string{".", "="} {
		if inner, ok := strings.CutPrefix(text, "["+mark); ok {
			c, size := utf8.DecodeRuneInString(inner)
			if rest, closed := strings.CutPrefix(inner[size:], mark+"]"); closed {
				return c, rest
			}
			return -1, ""
		}
	}
	c, size := utf8.DecodeRuneInString(text)
	return c, text[size:]
}
