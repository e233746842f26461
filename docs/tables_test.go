package docs_test

import (
	"slices"
	"strings"
	"testing"
)

// A blank line ends a table, and the rows after it are then shown as raw text.
func TestNoTableIsCutInTwo(t *testing.T) {
	for _, page := range pages(t) {
		for _, row := range rowsWithoutHeading(prose(t, page)) {
			t.Errorf("%s: this row belongs to no table: %s", page, row)
		}
	}

	// The check itself must find a table that is cut.
	got := rowsWithoutHeading("| a |\n|---|\n| b |\n\n| c |\n| d |\n")
	if !slices.Equal(got, []string{"| c |"}) {
		t.Errorf("got %q for a table that is cut before the row c", got)
	}
}

// rowsWithoutHeading returns each row that starts a table, and is not followed by the rule under a heading.
func rowsWithoutHeading(markdown string) []string {
	var rows []string
	previous := ""
	lines := strings.Split(markdown, "\n")
	for i, line := range lines {
		startsTable := strings.HasPrefix(line, "|") && !strings.HasPrefix(previous, "|")
		isHeading := i+1 < len(lines) && strings.HasPrefix(lines[i+1], "|-")
		if startsTable && !isHeading {
			rows = append(rows, line)
		}
		previous = line
	}
	return rows
}
