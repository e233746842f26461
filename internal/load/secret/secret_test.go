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

// render returns the diagnostics as they are printed, as JSON, and with their causes.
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

// secretPart matches any part of a secret, since every secret in these tests is made of these pieces.
var secretPart = regexp.MustCompile(`(?i)zq|qz|7373`)

func TestNoOneCharacterMistakeShowsASecret(t *testing.T) {
	emptyEnv := func(string) (string, bool) { return "", false }
	for _, c := range []struct {
		name   string
		loader grecs.Loader
		text   string
	}{
		{name: "plain", text: "user a;\npassword zqzqzq;\nport 1;\npin 737373;\n"},
		{
			name:   "one line",
			loader: grecs.Loader{Portable: true},
			text:   `user "a"; password "zqz qzq;zq"; hosts a b;pin 737373; port 1;`,
		},
		{
			name:   "several lines",
			loader: grecs.Loader{Env: emptyEnv},
			text:   "hosts a;\npassword \"zqzq\"\n    \"zqzq\"; # note\ntokens zqzq\n    zqzq (zqzq,\n    zqzq);\n",
		},
		{name: "here-documents", text: "user <<E\na\nE;\npassword <<EOT\nzqzq\nuser zqzq;\nEOT;\nport 1;\n"},
		{
			name: "blocks",
			text: "keys {\n    main zqzq;\n    spare \"zqzq\";\n}\n" +
				"database \"x://zqzq@h\" {\n    size 1;\n}\nkeys { main zqzq; spare zqzq; }\n",
		},
		{name: "grecs-2024", loader: grecs.Loader{Syntax: grecs.Syntax2024()}, text: "user a;\npassword zq=zqzq;\n"},
		{
			name:   "git",
			loader: grecs.Loader{Syntax: git.Syntax()},
			text:   "user = a\nPassword = \"zqzq zqzq\"\npin = 737373\n[keys]\n\tmain = zqzq\n",
		},
		{name: "path", loader: grecs.Loader{Syntax: grecs.PathSyntax()}, text: ".user: \"a\"\n.password: \"zqzqzq\"\n"},
		{name: "inn", loader: grecs.Loader{Syntax: inn.Syntax()}, text: "user: a\npassword: zqzqzq\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			testenv.Equal(t, printed(t, c.loader, c.text), "")
			for text := range gen.OneCharacterMistakes(c.text) {
				if out := printed(t, c.loader, text); secretPart.MatchString(out) {
					t.Errorf("%q gives\n%s", text, out)
				}
			}
		})
	}
}

func TestNoMistakeInAnOverrideShowsASecret(t *testing.T) {
	// The table has no keyword like this one, so only an intact '=' shows where its value starts.
	const unknown = ".secret=zq-zq"

	for _, good := range []string{".password=zqzqzq", ".pin=737373", ".keys.main=zqzqzq", unknown} {
		for override := range gen.OneCharacterMistakes(good) {
			out := printed(t, grecs.Loader{Overrides: []string{override}}, "")
			mustBeHidden := good != unknown || strings.HasSuffix(override, "=zq-zq")
			if mustBeHidden && secretPart.MatchString(out) {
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

// If the quote after an escaped backslash were taken for an escaped quote, the secret would seem to end at "b;".
func TestAStringThatEndsInABackslashKeepsTheNextOneSecret(t *testing.T) {
	out := printed(t, grecs.Loader{}, `password ) "a\\" "b; user x\q";`+"\n")
	if !strings.Contains(out, "unknown escape") || strings.Contains(out, `\q`) {
		t.Errorf("the diagnostics are\n%s", out)
	}
}

func TestASecretWithinARestFieldIsHidden(t *testing.T) {
	var config struct {
		Others map[string]struct{ Password keywords.Secret } `grecs:",rest"`
	}
	err := grecs.Unmarshal([]byte("db { password a zqzq; }\n"), &config)
	if err == nil || secretPart.MatchString(err.Error()) {
		t.Errorf("the error is %v", err)
	}
}

func TestMaskingKeepsWhatIsNoSecret(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{text: "pin number;", want: `^input:1.5-10: pin: '\*\*\*' is not a number\n\{`},
		{text: "password number;\nport x;", want: `^input:2.6: port: 'x' is not a number\n +2 \| port x;`},
		{text: "password a; port x;", want: `^input:1.18: port: 'x' is not a number\n\{`},
		{text: "password a;\nfrobnicate 1;", want: `unknown keyword 'frobnicate'\n +2 \| frob`},
		{text: "pasword a;", want: `unknown keyword 'pasword'; did you mean 'password'\?\n\{`},
		{text: "password a!b;", want: `'\*\*\*' is not allowed in an unquoted value\n\{`},
		{text: "password a", want: `missing ';' at the end of the 'password' statement(?s:.*)"text":";"`},
		{text: "database a {\n  size x;\n}", want: `size: 'x' is not a number\n +2 \|`},
		{text: `user "my password is" x;`, want: `so 'x' is too many.*\n +1 \| user`},
		{text: "password a; # (\nfrobnicate 1;", want: `unknown keyword 'frobnicate'\n +2 \| frob`},
		{text: "password <<E\nx\nE;\nfrobnicate 1;", want: `unknown keyword 'frobnicate'\n +4 \| frob`},
		{text: "keys { main a; }\nfrobnicate 1;", want: `unknown keyword 'frobnicate'\n +2 \| frob`},
		{text: "tokens (a);\nfrobnicate 1;", want: `unknown keyword 'frobnicate'\n +2 \| frob`},
		{text: "password \"(<\";\nfrobnicate 1;", want: `unknown keyword 'frobnicate'\n +2 \| frob`},
		{text: "user pasword x;", want: `so 'x' is too many.*\n +1 \| user`},
		{text: "# the password\nprot 1;", want: `did you mean 'port'\?\n +2 \|`},
	} {
		if out := printed(t, grecs.Loader{}, c.text); !regexp.MustCompile(c.want).MatchString(out) {
			t.Errorf("%q gives\n%s", c.text, out)
		}
	}
}

func TestMessageMadeAfterTheLoadShowsNoSecret(t *testing.T) {
	for _, text := range []string{"port 1; password zqzq;", "keys {\nmain zqzq; } port 1;"} {
		t.Run(text, func(t *testing.T) {
			var loaded config
			testenv.Check(t, grecs.Unmarshal([]byte(text), &loaded))

			var decoded config
			table, err := keywords.For(&decoded)
			testenv.Check(t, err)
			testenv.Check(t, table.Decode(testenv.MustParse(t, grecs.Loader{}, text), &decoded, keywords.Options{}))

			for _, at := range []diag.Span{loaded.Port.Span, decoded.Port.Span} {
				if out := render(t, diag.List{diag.Errorf(at, "the port is in use")}); secretPart.MatchString(out) {
					t.Error(out)
				}
			}
		})
	}
}

// weak is a configuration whose validator always fails, and quotes the secret.
type weak struct {
	Password string `grecs:",secret"`
}

func (w *weak) ValidateGrecs(*tree.Node) error { return fmt.Errorf("%q is too short", w.Password) }

func TestAValidatorCannotQuoteASecret(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{text: `password "a\"1";`, want: `"\*\*\*" is too short`},
		{text: "password short;", want: "is withheld"},
		{text: "password too;", want: "is withheld"},
		{text: "password hor;", want: "is withheld"},
		{text: "password hort;", want: "is withheld"},
		{text: `password "";`, want: `"" is too short`},
	} {
		t.Run(c.text, func(t *testing.T) {
			testenv.Diagnostics(t, grecs.Unmarshal([]byte(c.text), new(weak)), c.want)
		})
	}
}

// Whatever text comes before and after it, an intact secret statement is not shown.
func FuzzMasking(f *testing.F) {
	f.Add("user <<E\n", "\nE; port \"")
	f.Add("port \"1", "\" {")
	f.Fuzz(func(t *testing.T, before, after string) {
		out := printed(t, grecs.Loader{}, before+"\npassword hunter2zq;\n"+after)
		if strings.Contains(out, "hunter2zq") && !strings.Contains(before+after, "hunter") {
			t.Error(out)
		}
	})
}
