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
	var config struct{ Limit keywords.Size }
	for text, want := range map[string]keywords.Size{
		"0": 0, "512": 512, "010B": 10, "10k": 10 << 10, "10K": 10 << 10,
		"4MiB": 4 << 20, "1G": 1 << 30, "2048t": 1 << 51, "3kB": 3000, "1TB": 1e12,
	} {
		testenv.Check(t, grecs.Unmarshal([]byte("limit "+text+";"), &config))
		testenv.Equal(t, config.Limit, want)
		written, err := grecs.Marshal(config)
		testenv.Check(t, err)
		config.Limit = 0
		testenv.Check(t, grecs.Unmarshal(written, &config))
		testenv.Equal(t, config.Limit, want)
	}
	for _, text := range []string{`""`, "k", "-1", "1.5G", "1x", "1kb", "1iB", `"1 k"`} {
		testenv.Diagnostics(t, grecs.Unmarshal([]byte("limit "+text+";"), &config), "write a whole number of bytes")
	}
	for _, text := range []string{"8388608T", "9223372036854775808"} {
		testenv.Diagnostics(t, grecs.Unmarshal([]byte("limit "+text+";"), &config), "too large")
	}
	testenv.Equal(t, keywords.Size(3<<20).String()+" "+keywords.Size(1025).String(), "3M 1025")
	config.Limit = -1
	_, err := grecs.Marshal(config)
	testenv.Diagnostics(t, err, "cannot be negative")
}

func TestAModeWithoutItsZeroDrawsAWarning(t *testing.T) {
	var config struct{ Mode fs.FileMode }
	hintFor := func(syntax grecs.Syntax, text string) (hint string) {
		loader := grecs.Loader{Syntax: syntax, Warn: func(d diag.Diagnostic) { hint = d.Hint }}
		testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &config))
		return hint
	}
	for mode, want := range map[string]string{
		"644": "write 0644", "22": "write 022", "4755": "write 04755",
		"0644": "", "7": "", "493": "", "0x1a4": "", "16777": "",
	} {
		testenv.Equal(t, hintFor(grecs.Syntax{}, "mode "+mode+";"), want)
	}
	testenv.Equal(t, hintFor(inn.Syntax(), "mode: 0644\n"), "this syntax has no octal numbers: write 420")
	testenv.Equal(t, hintFor(inn.Syntax(), "mode: 420\n"), "")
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
		testenv.Diagnostics(t, loader.Unmarshal(t.Context(), []byte(text), &config),
			`^input:1.1-5: 'debug' has a variable for its value, and that is empty`)
	}
	for _, text := range []string{
		"debug $YES;", "debug; # $EMPTY", "debug /* $EMPTY */;", "debug\n$$ifset EMPTY\n no\n$$endif\n;",
	} {
		config.Debug = false
		testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &config))
		testenv.Equal(t, config.Debug, true)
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
	for text, want := range map[string]string{
		"user a b;":                         "{a b {false  []}}",
		"user a b; user c;":                 "{c  {false  []}}",
		"allow from a b c;":                 "{  {false a [b c]}}",
		"allow from a b; allow all from c;": "{  {true c []}}",
	} {
		var got, again config
		testenv.Check(t, grecs.Unmarshal([]byte(text), &got))
		testenv.Equal(t, fmt.Sprint(got), want)
		written, err := grecs.Marshal(got)
		testenv.Check(t, errors.Join(err, grecs.Unmarshal(written, &again)))
		testenv.Equal(t, again, got)
	}
	for text, want := range map[string]string{
		"user a b c;": "'c' is too many", "user a\nb;": "semicolon",
		"allow all b;": "'b' does not belong", "allow from a\n  b;": "semicolon",
	} {
		testenv.Diagnostics(t, grecs.Unmarshal([]byte(text), new(config)), want)
	}
	_, err := keywords.For(new(struct {
		Words []string `grecs:",variadic"`
		More  string   `grecs:",extra"`
	}))
	testenv.Diagnostics(t, err, "must follow the last clause, or a keyword that takes one value")
}
