package diag_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func ExamplePrint() {
	_, err := new(grecs.Loader).Parse(context.Background(), "app.conf", []byte("url http://h/?q=1;\n"))
	_ = diag.Print(os.Stdout, err)
	// Output:
	// app.conf:1.14: '?' is not allowed in an unquoted value
	//     1 | url http://h/?q=1;
	//       |              ^
	//   hint: put the value in quotes: "http://h/?q=1"
}

func TestTheUnderlineIsBelowThePlace(t *testing.T) {
	long := strings.Repeat("x", 500)
	tests := []struct{ name, text, want string }{
		{
			name: "a tab and a wide character",
			text: "\ta \"文é\" $;",
			want: "    1 |     a \"文é\" $;\n      |             ^\n",
		},
		{
			name: "a control character",
			text: "a \"\x1b[2J\" $;",
			want: "    1 | a \"\\x1b[2J\" $;\n      |             ^\n",
		},
		{
			name: "a long line",
			text: "a " + long + " $ " + long,
			want: "    1 | ..." + long[:59] + " $ " + long[:98] + "...\n      | " + strings.Repeat(" ", 63) + "^\n",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := new(grecs.Loader).Parse(t.Context(), "t", []byte(test.text))
			var out strings.Builder
			testenv.Check(t, diag.Print(&out, err))

			excerpt := strings.SplitAfter(out.String(), "\n")[1:3]
			testenv.Equal(t, strings.Join(excerpt, ""), test.want)
		})
	}
}

func TestAMessageStaysOnOneLine(t *testing.T) {
	testenv.Equal(t, diag.Errorf(diag.Span{}, "a\nb\x1b\u202e").Error(), `a\nb\x1b\u202e`)
}

func TestFromSeesThroughWrappingAndJoining(t *testing.T) {
	list := diag.List{diag.Errorf(diag.Span{}, "one"), diag.Warningf(diag.Span{}, "two")}
	err := errors.Join(fmt.Errorf("loading: %w", list), errors.New("three"))
	testenv.Diagnostics(t, diag.From(err), "^one", "^warning: two", "^three")
}
