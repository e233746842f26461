package keywords_test

import (
	"errors"
	"fmt"
	"io/fs"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

func TestSizes(t *testing.T) {
	type limits struct{ Limit keywords.Size }
	tests := []struct {
		text string
		want keywords.Size
	}{
		{text: "0", want: 0},
		{text: "512", want: 512},
		{text: "010B", want: 10},
		{text: "10k", want: 10 << 10},
		{text: "10K", want: 10 << 10},
		{text: "4MiB", want: 4 << 20},
		{text: "1G", want: 1 << 30},
		{text: "2048t", want: 1 << 51},
		{text: "3kB", want: 3000},
		{text: "1TB", want: 1e12},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			config := load[limits](t, "limit "+tc.text+";")
			testenv.Equal(t, config.Limit, tc.want)

			written, err := grecs.Marshal(config)
			testenv.Check(t, err)
			testenv.Equal(t, load[limits](t, string(written)).Limit, tc.want)
		})
	}

	for _, text := range []string{`""`, "k", "-1", "1.5G", "1x", "1kb", "1iB", `"1 k"`} {
		t.Run(text, func(t *testing.T) {
			testenv.Diagnostics(t, loadError[limits]("limit "+text+";"), "write a whole number of bytes")
		})
	}
	for _, text := range []string{"8388608T", "9223372036854775808"} {
		t.Run(text, func(t *testing.T) {
			testenv.Diagnostics(t, loadError[limits]("limit "+text+";"), "too large")
		})
	}

	testenv.Equal(t, keywords.Size(3<<20).String()+" "+keywords.Size(1025).String(), "3M 1025")
	_, err := grecs.Marshal(limits{Limit: -1})
	testenv.Diagnostics(t, err, "cannot be negative")
}

func TestAModeWithoutItsZeroDrawsAWarning(t *testing.T) {
	var config struct{ Mode fs.FileMode }
	hintFor := func(t *testing.T, syntax grecs.Syntax, text string) string {
		t.Helper()
		hint := ""
		loader := grecs.Loader{Syntax: syntax, Warn: func(d diag.Diagnostic) { hint = d.Hint }}
		testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &config))
		return hint
	}

	tests := []struct{ mode, want string }{
		{mode: "644", want: "write 0644"},
		{mode: "22", want: "write 022"},
		{mode: "4755", want: "write 04755"},
		{mode: "0644", want: ""},
		{mode: "7", want: ""},
		{mode: "493", want: ""},
		{mode: "0x1a4", want: ""},
		{mode: "16777", want: ""},
	}
	for _, tc := range tests {
		t.Run(tc.mode, func(t *testing.T) {
			testenv.Equal(t, hintFor(t, grecs.Syntax{}, "mode "+tc.mode+";"), tc.want)
		})
	}

	testenv.Equal(t, hintFor(t, inn.Syntax(), "mode: 0644\n"), "this syntax has no octal numbers: write 420")
	testenv.Equal(t, hintFor(t, inn.Syntax(), "mode: 420\n"), "")
}

func TestAnEmptyVariableDoesNotSetAFlag(t *testing.T) {
	var config struct {
		Debug bool `grecs:",flag"`
	}
	loader := grecs.Loader{Env: func(name string) (string, bool) {
		return map[string]string{"YES": "yes", "BLANK": " "}[name], name != "UNSET"
	}}

	for _, text := range []string{
		"debug $EMPTY;", "debug ${UNSET:-};", "debug $BLANK ;", "debug # why\n  $EMPTY\n;", "debug ${EMPTY:+yes};",
	} {
		t.Run(text, func(t *testing.T) {
			testenv.Diagnostics(t, loader.Unmarshal(t.Context(), []byte(text), &config),
				`^input:1.1-5: 'debug' has a variable for its value, and that is empty`)
		})
	}

	for _, text := range []string{
		"debug $YES;", "debug; # $EMPTY", "debug /* $EMPTY */;", "debug\n$$ifset EMPTY\n no\n$$endif\n;",
	} {
		t.Run(text, func(t *testing.T) {
			config.Debug = false
			testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &config))
			testenv.Equal(t, config.Debug, true)
		})
	}
}

func TestExtraValues(t *testing.T) {
	type config struct {
		User  string
		Group string `grecs:",extra"`
		Allow struct {
			All  bool     `grecs:",clause"`
			From string   `grecs:",clause"`
			Junk []string `grecs:",extra,variadic"`
		}
	}

	tests := []struct{ text, want string }{
		{text: "user a b;", want: "{a b {false  []}}"},
		{text: "user a b; user c;", want: "{c  {false  []}}"},
		{text: "allow from a b c;", want: "{  {false a [b c]}}"},
		{text: "allow from a b; allow all from c;", want: "{  {true c []}}"},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			var got, again config
			testenv.Check(t, grecs.Unmarshal([]byte(tc.text), &got))
			testenv.Equal(t, fmt.Sprint(got), tc.want)

			written, err := grecs.Marshal(got)
			testenv.Check(t, errors.Join(err, grecs.Unmarshal(written, &again)))
			testenv.Equal(t, again, got)
		})
	}

	mistakes := []struct{ text, want string }{
		{text: "user a b c;", want: "'c' is too many"},
		{text: "user a\nb;", want: "semicolon"},
		{text: "allow all b;", want: "'b' does not belong"},
		{text: "allow from a\n  b;", want: "semicolon"},
	}
	for _, tc := range mistakes {
		t.Run(tc.text, func(t *testing.T) {
			testenv.Diagnostics(t, grecs.Unmarshal([]byte(tc.text), new(config)), tc.want)
		})
	}

	_, err := keywords.For(new(struct {
		Words []string `grecs:",variadic"`
		More  string   `grecs:",extra"`
	}))
	testenv.Diagnostics(t, err, "must follow the last clause, or a keyword that takes one value")
}
