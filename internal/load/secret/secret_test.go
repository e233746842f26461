package secret_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

type config struct {
	User     string
	Port     keywords.At[int]
	Hosts    []string                     `grecs:",variadic"`
	Password string                       `grecs:",secret"`
	PIN      int                          `grecs:",secret"`
	Tokens   []string                     `grecs:",secret,variadic"`
	Keys     struct{ Main, Spare string } `grecs:",secret"`
	Database []struct {
		URL  string `grecs:",tag,secret"`
		Size int
	}
}

// printed returns every form in which a load's diagnostics can be shown.
func printed(tb testing.TB, loader grecs.Loader, text string) string {
	tb.Helper()
	var found diag.List
	loader.Warn = func(d diag.Diagnostic) { found = append(found, d) }
	err := loader.Unmarshal(tb.Context(), []byte(text), new(config))
	return render(tb, append(found, diag.From(err)...))
}

func render(tb testing.TB, found diag.List) string {
	tb.Helper()
	var out strings.Builder
	testenv.Check(tb, diag.Print(&out, found))
	for _, d := range found {
		encoded, err := d.MarshalJSON()
		testenv.Check(tb, err)
		fmt.Fprintln(&out, string(encoded), d.Cause)
	}
	return out.String()
}

// Every secret is made of these, so that a part of one is found too.
var secretPart = regexp.MustCompile(`(?i)zq|qz|7373`)

func TestNoOneCharacterMistakeShowsASecret(t *testing.T) {
	env := func(string) (string, bool) { return "", false }
	for _, c := range []struct {
		loader grecs.Loader
		text   string
	}{
		{grecs.Loader{}, "user a;\npassword zqzqzq;\nport 1;\npin 737373;\n"},
		{grecs.Loader{Portable: true}, `user "a"; password "zqz qzq;zq"; hosts a b;pin 737373; port 1;`},
		{
			grecs.Loader{Env: env},
			"hosts a;\npassword \"zqzq\"\n    \"zqzq\"; # note\ntokens zqzq\n    zqzq (zqzq,\n    zqzq);\n",
		},
		{grecs.Loader{}, "user <<E\na\nE;\npassword <<EOT\nzqzq\nuser zqzq;\nEOT;\nport 1;\n"},
		{
			grecs.Loader{},
			"keys {\n    main zqzq;\n    spare \"zqzq\";\n}\n" +
				"database \"x://zqzq@h\" {\n    size 1;\n}\nkeys { main zqzq; spare zqzq; }\n",
		},
		{grecs.Loader{Syntax: grecs.Syntax2024()}, "user a;\npassword zq=zqzq;\n"},
		{grecs.Loader{Syntax: git.Syntax()}, "user = a\nPassword = \"zqzq zqzq\"\npin = 737373\n[keys]\n\tmain = zqzq\n"},
		{grecs.Loader{Syntax: grecs.PathSyntax()}, ".user: \"a\"\n.password: \"zqzqzq\"\n"},
		{grecs.Loader{Syntax: inn.Syntax()}, "user: a\npassword: zqzqzq\n"},
	} {
		testenv.Equal(t, printed(t, c.loader, c.text), "")
		for text := range gen.OneCharacterMistakes(c.text) {
			if out := printed(t, c.loader, text); secretPart.MatchString(out) {
				t.Errorf("%q gives\n%s", text, out)
			}
		}
	}
}

func TestNoMistakeInAnOverrideShowsASecret(t *testing.T) {
	for _, good := range []string{".password=zqzqzq", ".pin=737373", ".keys.main=zqzqzq", ".secret=zq-zq"} {
		for override := range gen.OneCharacterMistakes(good) {
			if out := printed(t, grecs.Loader{Overrides: []string{override}}, ""); secretPart.MatchString(out) &&
				(good[1] != 's' || strings.HasSuffix(override, "=zq-zq")) {
				t.Fatalf("%q gives\n%s", override, out)
			}
		}
	}
}

func TestSecretsInUnusualLayouts(t *testing.T) {
	for _, text := range []string{
		"keys {\nmain a;\nextra zqzq!;\n}",      // a secret block that is not indented
		"keys\n    main a;\n    extra zqzq!;\n", // or has no braces
		"tokens (a;\nzqzq! b);",                 // a list with the wrong separator
		"password a;\nzqzq;",                    // a value after its ';'
		"password a;\n\"zqzq\" b;",
		"password a;\n<<zqzq b",
		"password \"a;\nzqzq! b", // an open quote
		"password a#\"\n  zqzq!;",
		"password \"a <<E\nuser zqzq!;\nE;",
		"password <<E\nuser zqzq!;\n",
		"password a\nzqzq b;", // a missing ';'
		"password zqzq { }",
		"password “zqzq”;",            // the fix would quote it
		"user a!zqzq; password zqzq;", // so would the hint
	} {
		if out := printed(t, grecs.Loader{}, text); out == "" || secretPart.MatchString(out) {
			t.Errorf("%q gives\n%s", text, out)
		}
	}
}

func TestMaskingKeepsWhatIsNoSecret(t *testing.T) {
	for text, want := range map[string]string{
		"pin number;":                        `^input:1.5-10: pin: '\*\*\*' is not a number\n\{`,
		"password number;\nport x;":          `^input:2.6: port: 'x' is not a number\n +2 \| port x;`,
		"password a; port x;":                `^input:1.18: port: 'x' is not a number\n\{`,
		"password a;\nfrobnicate 1;":         `unknown keyword 'frobnicate'\n +2 \| frob`,
		"pasword a;":                         `unknown keyword 'pasword'; did you mean 'password'\?\n\{`,
		"password a!b;":                      `'\*\*\*' is not allowed in an unquoted value\n\{`,
		"password a":                         `missing ';' at the end of the 'password' statement(?s:.*)"text":";"`,
		"database a {\n  size x;\n}":         `size: 'x' is not a number\n +2 \|`,
		`user "my password is" x;`:           `so 'x' is too many.*\n +1 \| user`,
		"password a; # (\nfrobnicate 1;":     `unknown keyword 'frobnicate'\n +2 \| frob`,
		"password <<E\nx\nE;\nfrobnicate 1;": `unknown keyword 'frobnicate'\n +4 \| frob`,
		"keys { main a; }\nfrobnicate 1;":    `unknown keyword 'frobnicate'\n +2 \| frob`,
		"tokens (a);\nfrobnicate 1;":         `unknown keyword 'frobnicate'\n +2 \| frob`,
		"password \"(<\";\nfrobnicate 1;":    `unknown keyword 'frobnicate'\n +2 \| frob`,
		"user pasword x;":                    `so 'x' is too many.*\n +1 \| user`,
		"# the password\nprot 1;":            `did you mean 'port'\?\n +2 \|`,
	} {
		if out := printed(t, grecs.Loader{}, text); !regexp.MustCompile(want).MatchString(out) {
			t.Errorf("%q gives\n%s", text, out)
		}
	}
}

func TestALaterMessageShowsNoLineThatHasASecret(t *testing.T) {
	for _, text := range []string{"port 1; password zqzq;", "keys {\nmain zqzq; } port 1;"} {
		checkLaterMessage(t, text)
	}
}

func checkLaterMessage(t *testing.T, text string) {
	t.Helper()
	var loaded, decoded config
	testenv.Check(t, grecs.Unmarshal([]byte(text), &loaded))
	table, err := keywords.For(&decoded)
	testenv.Check(t, err)
	testenv.Check(t, table.Decode(testenv.MustParse(t, grecs.Loader{}, text), &decoded, keywords.Options{}))
	for _, at := range []diag.Span{loaded.Port.Span, decoded.Port.Span} {
		if out := render(t, diag.List{diag.Errorf(at, "the port is in use")}); secretPart.MatchString(out) {
			t.Error(out)
		}
	}
}

type weak struct {
	Password string `grecs:",secret"`
}

func (w *weak) ValidateGrecs(*tree.Node) error { return fmt.Errorf("%q is too short", w.Password) }

func TestAValidatorCannotQuoteASecret(t *testing.T) {
	for text, want := range map[string]string{
		`password "a\"1";`: `"\*\*\*" is too short`,
		"password short;":  "is withheld", "password too;": "is withheld", "password hor;": "is withheld",
		"password hort;": "is withheld", `password "";`: `"" is too short`,
	} {
		testenv.Diagnostics(t, grecs.Unmarshal([]byte(text), new(weak)), want)
	}
}

// Whatever text comes before and after it, an intact secret statement is not shown.
func FuzzMasking(f *testing.F) {
	f.Add("user <<E\n", "\nE; port \"")
	f.Add("port \"1", "\" {")
	f.Fuzz(func(t *testing.T, before, after string) {
		if out := printed(t, grecs.Loader{}, before+"\npassword hunter2zq;\n"+after); strings.Contains(out,
			"hunter2zq") && !strings.Contains(before+after, "hunter") {
			t.Error(out)
		}
	})
}
