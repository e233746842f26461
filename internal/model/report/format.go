package report

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

const maxQuoted = 80

// Truncate shortens the user's text for a message.
func Truncate(s string) string {
	if len(s) <= maxQuoted {
		return s
	}
	end := maxQuoted
	for end > maxQuoted-utf8.UTFMax && !utf8.RuneStart(s[end]) {
		end--
	}
	return s[:end] + "..."
}

// Quote puts the user's text in quotes for a message.
func Quote(s string) string { return "'" + Truncate(s) + "'" }

// Count returns "1 value" or "2 values".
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

// Nearest returns the candidate that is a likely typo for word, or "".
func Nearest(word string, candidates []string) string {
	if len(word) > maxQuoted {
		return ""
	}
	best, bestCost := "", min(3, (len(word)+2)/3)+1
	for _, candidate := range candidates {
		if max(len(word)-len(candidate), len(candidate)-len(word)) >= bestCost {
			continue
		}
		if cost := Distance(strings.ToLower(word), strings.ToLower(candidate)); cost < min(bestCost, len(word)) {
			best, bestCost = candidate, cost
		}
	}
	return best
}

// Distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func Distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range old {
		old[j] = j
	}
	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			cost := old[j]
			if a[i] != b[j] {
				cost = min(cost, old[j+1], row[j]) + 1
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				cost = min(cost, older[j-1]+1)
			}
			row[j+1] = cost
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}
