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

	got := rowsWithoutHeading("| a |\n|---|\n| b |\n\n| c |\n| d |\n")
	if !slices.Equal(got, []string{"| c |"}) {
		t.Errorf("got %q for a table that is cut before the row c", got)
	}
}

// rowsWithoutHeading returns each row that starts a table, and is not followed by the rule under a heading.
func rowsWithoutHeading(markdown string) []string {
	var rows []string
	lines := strings.Split("\n"+markdown+"\n", "\n")
	for i := 1; i < len(lines)-1; i++ {
		startsTable := strings.HasPrefix(lines[i], "|") && !strings.HasPrefix(lines[i-1], "|")
		if startsTable && !strings.HasPrefix(lines[i+1], "|-") {
			rows = append(rows, lines[i])
		}
	}
	return rows
}
