package report

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxQuoted is the number of bytes of the user's text that a message shows.
const maxQuoted = 80

// Truncate shortens the user's text for a message.
func Truncate(s string) string {
	if len(s) <= maxQuoted {
		return s
	}

	// Do not cut a character in two.
	end := maxQuoted
	for end > maxQuoted-utf8.UTFMax && !utf8.RuneStart(s[end]) {
		end--
	}
	return s[:end] + "..."
}

// Quote puts the user's text in quotes for a message.
func Quote(s string) string { return "'" + Truncate(s) + "'" }

// Count returns a number with its noun, such as "1 value" or "2 values".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// JoinOr returns "a, b or c".
func JoinOr(choices []string) string { return join(choices, " or ") }

// JoinAnd returns "a, b and c".
func JoinAnd(names []string) string { return join(names, " and ") }

// join puts commas between words, and conjunction before the last word.
func join(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + conjunction + words[last]
}

// Suggest returns "; did you mean 'x'?" if a candidate is a likely correction
// of word, else "".
func Suggest(word string, candidates []string) string {
	if best := Nearest(word, candidates); best != "" {
		return "; did you mean " + Quote(best) + "?"
	}
	return ""
}

// Nearest returns the candidate of which word is a likely misspelling, or "". Case is ignored, and of
// candidates that are equally near, the first wins.
func Nearest(word string, candidates []string) string {
	if len(word) > maxQuoted {
		return ""
	}

	// Allow one slip for every three bytes, and three slips at most.
	maxCost := min(3, (len(word)+2)/3)
	best := ""
	bestCost := maxCost + 1
	for _, candidate := range candidates {
		// The distance is at least the difference in length, which is cheaper to find.
		if max(len(word)-len(candidate), len(candidate)-len(word)) >= bestCost {
			continue
		}

		// A candidate that needs as many edits as word has bytes does not resemble it.
		cost := Distance(strings.ToLower(word), strings.ToLower(candidate))
		if cost < bestCost && cost < len(word) {
			best = candidate
			bestCost = cost
		}
	}
	return best
}

// Distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func Distance(a, b string) int {
	// This is the usual table, in which column j of row i is the distance from a[:i] to b[:j].
	// A swap looks two rows back, so only three rows are kept.
	twoBack := make([]int, len(b)+1)
	previous := make([]int, len(b)+1)
	row := make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}

	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			cost := previous[j]
			if a[i] != b[j] {
				cost = min(cost, previous[j+1], row[j]) + 1 // substitute, delete or insert
			}
			isSwap := i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j]
			if isSwap {
				cost = min(cost, twoBack[j-1]+1)
			}
			row[j+1] = cost
		}
		twoBack, previous, row = previous, row, twoBack
	}
	return previous[len(b)]
}
