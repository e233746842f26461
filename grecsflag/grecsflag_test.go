package grecsflag_test

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// register returns the options of a program with the given base loader, once args have been parsed.
func register(t *testing.T, base grecs.Loader, args string) *grecsflag.Flags {
	t.Helper()
	set := pflag.NewFlagSet("/usr/sbin/app", pflag.ContinueOnError)
	flags := grecsflag.Register(set, base)
	testenv.Check(t, set.Parse(strings.Fields(args)))
	return flags
}

func TestOptionsAdjustTheProgramsLoader(t *testing.T) {
	base := grecs.Loader{M4: true, IncludeDirs: []string{"own"}}
	testenv.Equal(t,
		*register(t, base, "-I a,b --include-dir=c -DX=1,2 --preprocessor=cat --set=a=1,2").Loader(), grecs.Loader{
			M4: true, IncludeDirs: []string{"a,b", "c", "own"},
			Defines: []string{"X=1,2"}, Preprocessor: "cat", Overrides: []string{"a=1,2"},
		})
	testenv.Equal(t, *register(t, base, "--no-preprocessor -DX --preprocessor=cat").Loader(),
		grecs.Loader{IncludeDirs: []string{"own"}})
}

func TestHandle(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "port x;\n"})
	tests := []struct{ args, want string }{
		{args: "", want: "false <nil> "},
		{args: "-E", want: "true <nil> #line 1 \"t\"\nport x;\n"},
		{args: "--lint", want: "true t:1.6: port: 'x' is not a number "},
		{args: "--lint --set port=1", want: "true <nil> "},
		{args: "--config-help", want: "true <nil> # Configuration file structure for app.\n\nport <arg: number>;\n"},
	}
	for _, tc := range tests {
		t.Run(tc.args, func(t *testing.T) {
			var out strings.Builder
			done, err := register(t, grecs.Loader{}, tc.args).Handle(t.Context(), &out, "t", new(struct{ Port int }))
			testenv.Equal(t, fmt.Sprintf("%v %v %s", done, err, &out), tc.want)
		})
	}
}

func TestADaemonKeepsItsOwnOptions(t *testing.T) {
	set := pflag.NewFlagSet("dicod", pflag.ContinueOnError)
	debug := set.BoolP("debug", "D", false, "")
	ownSet := set.String("set", "", "")
	flags := grecsflag.Register(set, grecs.Loader{})
	user := set.StringP("user", "U", "", "")
	testenv.Check(t, set.Parse([]string{"-D", "--define=X", "--set=s", "-Uwww"}))

	testenv.Equal(t, *debug, true, "-D")
	testenv.Equal(t, *ownSet, "s")
	testenv.Equal(t, *user, "www")
	testenv.Equal(t, flags.Loader().Defines, []string{"X"})
}

func TestRenamingUndefiningAndEnv(t *testing.T) {
	set := pflag.NewFlagSet("dicod", pflag.ContinueOnError)
	flags, err := grecsflag.RegisterWith(set, grecs.Loader{Defines: []string{"A=1"}},
		grecsflag.Options{Env: true, Rename: map[string]grecsflag.Name{
			"lint": {Long: "lint", Short: "t"}, "include-directory": {Long: "include-dir", Short: "I"}, "set": {},
		}})
	testenv.Check(t, err)

	testenv.Check(t, set.Parse([]string{"-t", "--include-dir=d", "-DAB", "-UA", "-DC", "-UC", "--env"}))
	loader := flags.Loader()
	testenv.Equal(t, [][]string{loader.IncludeDirs, loader.Defines}, [][]string{{"d"}, {"AB"}})
	testenv.Equal(t, loader.Env != nil, true, "--env")
	testenv.Equal(t, set.Changed("lint"), true, "-t")
	testenv.Equal(t, set.Lookup("set"), nil, "--set")

	// m4 still runs once the last definition is gone.
	testenv.Check(t, set.Parse([]string{"-UAB"}))
	testenv.Equal(t, flags.Loader().M4, true)

	for _, rename := range []map[string]grecsflag.Name{{"lnit": {}}, {"lint": {Long: "l", Short: "ll"}}} {
		t.Run(fmt.Sprint(rename), func(t *testing.T) {
			_, err := grecsflag.RegisterWith(set, grecs.Loader{}, grecsflag.Options{Rename: rename})
			testenv.Diagnostics(t, err, "^grecsflag: ")
		})
	}
}

func TestTheHelpOffersOnlyWhatTheSyntaxTakes(t *testing.T) {
	set := pflag.NewFlagSet("imap4d", pflag.ContinueOnError)
	_, err := grecsflag.RegisterWith(set,
		grecs.Loader{Syntax: grecs.MailutilsSyntax("imap4d")}, grecsflag.Options{Env: true})
	testenv.Check(t, err)
	offered := regexp.MustCompile(`--[a-z-]+`).FindAllString(set.FlagUsages(), -1)
	testenv.Equal(t, offered, []string{"--config-help", "--include-directory", "--lint", "--preprocess", "--set"})
}

func TestHandleLayers(t *testing.T) {
	testenv.Enter(t, testenv.Files{"low": "port 1;", "empty": "", "high": "port x;\n"})
	handle := func(t *testing.T, args string, paths ...string) string {
		t.Helper()
		var out strings.Builder
		done, err := register(t, grecs.Loader{}, args).HandleLayers(t.Context(), &out, paths, new(struct{ Port int }))
		return fmt.Sprintf("%v %v %s", done, err, &out)
	}

	tests := []struct{ args, want string }{
		{args: "", want: "false <nil> "},
		{args: "-E", want: "true <nil> #line 1 \"low\"\nport 1;\n#line 1 \"high\"\nport x;\n"},
		{args: "--lint", want: "true high:1.6: port: 'x' is not a number "},
		{args: "--lint --set port=1", want: "true <nil> "},
		{args: "--config-help", want: "true <nil> # Configuration file structure for app.\n\nport <arg: number>;\n"},
	}
	for _, tc := range tests {
		t.Run(tc.args, func(t *testing.T) {
			testenv.Equal(t, handle(t, tc.args, "low", "gone", "empty", "high"), tc.want)
		})
	}

	testenv.Equal(t, handle(t, "-E", "gone", "lost"), "true gone: cannot read gone or lost: file does not exist ")
	testenv.Equal(t, handle(t, "-E"), "true grecs: PreprocessLayers needs at least one file ")
}

func TestAbbreviations(t *testing.T) {
	tests := []struct{ args, want string }{
		{args: "--inc=a --fore x", want: "[a] true [x] <nil>"},
		{args: "--foreground --include-dir a", want: "[a] true [] <nil>"},
		{args: "-I --fore -- --fore", want: "[--fore] false [--fore] <nil>"},
		{args: "--preprocess", want: "[] false [] <nil>"},
		{args: "--pre", want: "[] false [] --pre is ambiguous: it may be --preprocess or --preprocessor"},
		{args: "--he", want: "[] false [] pflag: help requested"},
		{args: "--forge", want: "[] false [] unknown flag: --forge"},
	}
	for _, tc := range tests {
		t.Run(tc.args, func(t *testing.T) {
			set := pflag.NewFlagSet("d", pflag.ExitOnError)
			set.SetOutput(io.Discard)
			foreground := set.Bool("foreground", false, "")
			flags := grecsflag.Register(set, grecs.Loader{})

			err := flags.Parse(strings.Fields(tc.args))
			testenv.Equal(t, fmt.Sprint(flags.Loader().IncludeDirs, *foreground, set.Args(), err), tc.want)
			testenv.Equal(t, set.Lookup("fore"), nil)
		})
	}
}

func TestTheHelpOfAReleaseHasOnlyItsKeywords(t *testing.T) {
	later := regexp.MustCompile(`max-instances|shutdown-timeout <seconds: real|environ \{|\|change|conv`)
	laterKeywordsInHelp := func(t *testing.T, loader *grecs.Loader, config any) []string {
		t.Helper()
		var text strings.Builder
		_, err := register(t, *loader, "--config-help").Handle(t.Context(), &text, "", config)
		testenv.Check(t, err)
		return later.FindAllString(text.String(), -1)
	}

	tests := []struct {
		release string
		want    []string
	}{
		{release: "5.2", want: nil},
		{release: "5.4", want: []string{"environ {", "|change", "max-instances", "environ {"}},
	}
	for _, tc := range tests {
		t.Run(tc.release, func(t *testing.T) {
			loader, err := direvent.NewLoader(tc.release)
			testenv.Check(t, err)
			testenv.Equal(t, laterKeywordsInHelp(t, loader, new(direvent.Config)), tc.want)
		})
	}

	testenv.Equal(t, laterKeywordsInHelp(t, dicod.NewLoader(), new(dicod.Config)), nil)
}
