package grecsflag_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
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

func Example() {
	var config struct {
		Pidfile, MaxClients, Timeout string
		Allow                        []string
		Server                       map[string]struct{ Port int }
	}
	set := pflag.NewFlagSet("app", pflag.ExitOnError)
	flags := grecsflag.Register(set, grecs.Loader{})
	_ = set.Parse([]string{"--set", ".server=web.port=8080"})

	ctx, path := context.Background(), "../examples/app.conf"
	done, err := flags.Handle(ctx, os.Stdout, path, &config) // -E, --lint or --config-help
	if !done {
		err = flags.Loader().Load(ctx, path, &config)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(config.Server)
	// Output: map[db:{5432} web:{8080}]
}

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
	for args, want := range map[string]string{
		"":                    "false <nil> ",
		"-E":                  "true <nil> #line 1 \"t\"\nport x;\n",
		"--lint":              "true t:1.6: port: 'x' is not a number ",
		"--lint --set port=1": "true <nil> ",
		"--config-help":       "true <nil> # Configuration file structure for app.\n\nport <arg: number>;\n",
	} {
		var out strings.Builder
		done, err := register(t, grecs.Loader{}, args).Handle(t.Context(), &out, "t", new(struct{ Port int }))
		testenv.Equal(t, fmt.Sprintf("%v %v %s", done, err, &out), want)
	}
}

func TestADaemonKeepsItsOwnOptions(t *testing.T) {
	set := pflag.NewFlagSet("dicod", pflag.ContinueOnError)
	debug, own := set.BoolP("debug", "D", false, ""), set.String("set", "", "")
	flags := grecsflag.Register(set, grecs.Loader{})
	user := set.StringP("user", "U", "", "")
	testenv.Check(t, set.Parse([]string{"-D", "--define=X", "--set=s", "-Uwww"}))
	testenv.Equal(t, *debug && *own == "s" && *user == "www", true)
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
	testenv.Equal(t, loader.Env != nil && set.Changed("lint") && set.Lookup("set") == nil, true)
	testenv.Check(t, set.Parse([]string{"-UAB"}))
	testenv.Equal(t, flags.Loader().M4, true)

	for _, rename := range []map[string]grecsflag.Name{{"lnit": {}}, {"lint": {Long: "l", Short: "ll"}}} {
		_, err = grecsflag.RegisterWith(set, grecs.Loader{}, grecsflag.Options{Rename: rename})
		testenv.Diagnostics(t, err, "^grecsflag: ")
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
	handle := func(args string, paths ...string) string {
		var out strings.Builder
		done, err := register(t, grecs.Loader{}, args).HandleLayers(t.Context(), &out, paths, new(struct{ Port int }))
		return fmt.Sprintf("%v %v %s", done, err, &out)
	}
	for args, want := range map[string]string{
		"":                    "false <nil> ",
		"-E":                  "true <nil> #line 1 \"low\"\nport 1;\n#line 1 \"high\"\nport x;\n",
		"--lint":              "true high:1.6: port: 'x' is not a number ",
		"--lint --set port=1": "true <nil> ",
		"--config-help":       "true <nil> # Configuration file structure for app.\n\nport <arg: number>;\n",
	} {
		testenv.Equal(t, handle(args, "low", "gone", "empty", "high"), want)
	}
	testenv.Equal(t, handle("-E", "gone", "lost"), "true gone: cannot read gone or lost: file does not exist ")
	testenv.Equal(t, handle("-E"), "true grecs: PreprocessLayers needs at least one file ")
}

func TestAbbreviations(t *testing.T) {
	for args, want := range map[string]string{
		"--inc=a --fore x":             "[a] true [x] <nil>",
		"--foreground --include-dir a": "[a] true [] <nil>",
		"-I --fore -- --fore":          "[--fore] false [--fore] <nil>",
		"--preprocess":                 "[] false [] <nil>",
		"--pre":                        "[] false [] --pre is ambiguous: it may be --preprocess or --preprocessor",
		"--he":                         "[] false [] pflag: help requested",
		"--forge":                      "[] false [] unknown flag: --forge",
	} {
		set := pflag.NewFlagSet("d", pflag.ExitOnError)
		set.SetOutput(io.Discard)
		foreground := set.Bool("foreground", false, "")
		flags := grecsflag.Register(set, grecs.Loader{})
		err := flags.Parse(strings.Fields(args))
		testenv.Equal(t, fmt.Sprint(flags.Loader().IncludeDirs, *foreground, set.Args(), err), want)
		testenv.Equal(t, set.Lookup("fore"), nil)
	}
}

func TestTheHelpOfAReleaseHasOnlyItsKeywords(t *testing.T) {
	later := regexp.MustCompile(`max-instances|shutdown-timeout <seconds: real|environ \{|\|change|conv`)
	help := func(loader *grecs.Loader, config any) []string {
		var text strings.Builder
		_, err := register(t, *loader, "--config-help").Handle(t.Context(), &text, "", config)
		testenv.Check(t, err)
		return later.FindAllString(text.String(), -1)
	}
	for release, want := range map[string][]string{
		"5.2": nil,
		"5.4": {"environ {", "|change", "max-instances", "environ {"},
	} {
		loader, err := direvent.NewLoader(release)
		testenv.Check(t, err)
		testenv.Equal(t, help(loader, new(direvent.Config)), want)
	}
	testenv.Equal(t, help(dicod.NewLoader(), new(dicod.Config)), nil)
}
