package main

import (
	"go/format"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/cmd/internal/manual"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

// typesFor returns the Go file for help, and checks that it is formatted.
func typesFor(t *testing.T, o options, help string) string {
	t.Helper()
	table, err := keywords.ParseHelp("help", []byte(help))
	testenv.Check(t, err)
	source, err := generate(o, (*schema.Table)(table).Top().Record)
	testenv.Check(t, err)
	formatted, err := format.Source(source)
	testenv.Check(t, err)
	testenv.Equal(t, string(source), string(formatted))
	return string(source)
}

func TestNarrowTypesKeepWhatOurOwnHelpSays(t *testing.T) {
	table, err := keywords.For(struct {
		Grace   time.Duration  `default:"5s" doc:"Wait this long"`
		Ratio   float64        `default:"0.5"`
		From    []netip.Prefix `default:"(10.0.0.0/8, ::1)"`
		Mode    string         `enum:"once|respawn" default:"once" deprecated:"leave it out"`
		Command string         `grecs:",required"`
		Limit   int            `doc:"Default: as many as there are processors"`
	}{})
	testenv.Check(t, err)
	var help strings.Builder
	testenv.Check(t, table.WriteHelp(&help))

	source := strings.Join(strings.Fields(typesFor(t, options{packageName: "p", narrow: true}, help.String())), " ")
	for _, want := range []string{
		`"net/netip"`,
		"time.Duration `" + `grecs:"grace" default:"5s"`,
		"float64 `" + `grecs:"ratio" default:"0.5"`,
		"[]netip.Prefix `" + `grecs:"from,accumulate" default:"(10.0.0.0/8, ::1)"`,
		`enum:"once|respawn" default:"once"`,
		`grecs:"command,required"`,
		`grecs:"limit" doc:`,
	} {
		if !strings.Contains(source, want) {
			t.Errorf("%s is missing from %s", want, source)
		}
	}
}

// hostile is a help text whose descriptions look like Go code, and whose keywords give clashing names.
const hostile = "# */ ` \" \\\n# }; func init() { panic(1) }\na-b <n: number>;\n" +
	"a_b;\n_ <t: boolean>;\nconfig {\n}\nstatement x {\n  tag <text: string>;\n}\n"

// loadingProgram loads each file that its arguments name into the generated types, and prints it again.
const loadingProgram = `package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/grecs-go/grecs"
	"types/dicod"
	"types/direvent"
	"types/hostile"
	"types/imap4d"
	"types/narrowdicod"
	"types/narrowdirevent"
	"types/narrowimap4d"
)

func main() {
	for i, v := range []any{new(dicod.Config), new(direvent.Config), new(imap4d.Config), new(hostile.Config)} {
		loader := new(grecs.Loader)
		if i == 2 {
			loader = imap4d.NewLoader("imap4d")
		}
		if err := loader.Load(context.Background(), os.Args[1+i], v); err != nil {
			log.Fatal(err)
		}
		text, err := grecs.Marshal(v)
		if err != nil {
			log.Fatal(err)
		}
		os.Stdout.Write(text)
	}
	for _, v := range []any{new(narrowdicod.Config), new(narrowdirevent.Config), new(narrowimap4d.Config)} {
		if err := narrowdicod.NewLoader().Unmarshal(context.Background(), nil, v); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(grecs.Unmarshal([]byte("mode deamon;"), new(narrowdicod.Config)))
}
`

func TestTheTypesCompileAndLoadTheDaemonsFiles(t *testing.T) {
	project, err := filepath.Abs("../..")
	testenv.Check(t, err)
	files := testenv.Files{
		"go.mod": "module types\ngo 1.26.0\nrequire github.com/grecs-go/grecs v0.0.0\n" +
			"replace github.com/grecs-go/grecs => " + project + "\n",
		"go.sum":       testenv.Read(t, project+"/go.sum"),
		"main.go":      loadingProgram,
		"hostile/h.go": typesFor(t, options{packageName: "hostile"}, hostile),
		"hostile.conf": "a-b 1; a_b; _ no; config { z; } statement y { tag t; }",
		"imap4d.conf": "foreground on;\nmailbox { autodetect-accuracy auto; }\n" +
			"acl { deny 10.0.0.1; allow any; }\nserver 127.0.0.1:143 { tls-mode required; }\n" +
			"namespace shared { mailbox-mode g=r; prefix \"#x\" { directory /srv; } }\naddress { email-domain b; }\n",
	}

	daemons := []struct{ name, debianPackage, syntax string }{
		{name: "dicod", debianPackage: "dicod"},
		{name: "direvent", debianPackage: "direvent", syntax: "grecs-2024"},
		{name: "imap4d", debianPackage: "mailutils-imap4d", syntax: "mailutils"},
	}
	for _, daemon := range daemons {
		name := daemon.name
		help, _ := testenv.Program{Name: name, Package: daemon.debianPackage}.Run(t, "--config-help")
		files[name+"/config.go"] = typesFor(t, options{packageName: name, syntax: daemon.syntax}, help)
		files["narrow"+name+"/config.go"] = typesFor(t,
			options{packageName: "narrow" + name, syntax: "grecs", narrow: true}, help)
	}

	testenv.Enter(t, files)
	cmd := exec.CommandContext(t.Context(), "go", "run", "-mod=mod", ".",
		project+"/testdata/daemons/dicod.conf", project+"/testdata/daemons/direvent.conf", "imap4d.conf", "hostile.conf")
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	testenv.Check(t, err)

	for _, want := range []string{
		"alias q QUIT;", "path /tmp recursive 3;", "    deny 10.0.0.1;\n    allow any;", "a_b;", "did you mean 'daemon'",
	} {
		if !strings.Contains(string(output), want) {
			t.Errorf("%q was lost:\n%s", want, output)
		}
	}
}

func TestNarrowTypesTrustTheHelp(t *testing.T) {
	tests := []struct{ usage, want string }{
		{usage: "<arg: string>", want: "A string `grecs:\"a\"`"},
		{usage: "<arg: acl>", want: "A string `grecs:\"a\"`"},
		{usage: "<arg: [x|y]>", want: "A string `grecs:\"a\" enum:\"x|y\"`"},
		{usage: "<arg: [x,z|y]>", want: "A string `grecs:\"a\"`"},
		{usage: "<arg: list of numbers>", want: "A []int64 `grecs:\"a,accumulate\"`"},
		{usage: "<arg: boolean>...", want: "A []bool `grecs:\"a,variadic,accumulate\"`"},
		{
			usage: "<name: string> <`: number> [x]",
			want: "Name string `grecs:\",arg,required\"` " +
				"Value int64 `grecs:\",arg,required\"` Rest []any `grecs:\",arg,variadic\"`",
		},
		{usage: "[x]", want: "A []Statement `grecs:\"a\"`"},
	}
	for _, tc := range tests {
		t.Run(tc.usage, func(t *testing.T) {
			source := typesFor(t, options{packageName: "p", narrow: true}, "a "+tc.usage+";\n")
			if !strings.Contains(strings.Join(strings.Fields(source), " "), tc.want) {
				t.Errorf("%s gives\n%s", tc.usage, source)
			}
		})
	}
}

func TestAKeywordCannotBecomeCode(t *testing.T) {
	table, err := keywords.ParseHelp("help", []byte("a,required <n: number>;\n"))
	testenv.Check(t, err)
	_, err = generate(options{packageName: "config"}, (*schema.Table)(table).Top().Record)
	testenv.Diagnostics(t, err, "cannot be a keyword")
}

//go:generate go test . -run Manual -update

func TestManual(t *testing.T) {
	command, _ := newCommand()
	manual.Of(command).Check(t, "print Go types for a daemon's configuration")
}

func TestMailutilsHelpGivesRealTypes(t *testing.T) {
	const help = "# For use in /etc/mailutils.conf.\nmode <mode: " +
		"inetd|daemon>;\ntimeout <arg: time>;\numask <mode: octal>;\n" +
		"server ipaddr[:port] {\n  passwd <arg: string>;\n}\nacl {\n  allow <addr: IP>;\n}\n"
	got := strings.Join(strings.Fields(typesFor(t, options{packageName: "p"}, help)), " ")
	for _, want := range []string{
		"Mode Mode ", `ModeDaemon Mode = "daemon"`, "Timeout time.Duration", "Umask fs.FileMode", "Address keywords.SockAddr",
		"Passwd keywords.Secret", "ACL mailutils.ACL", "LibgrecsValues: true",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s is not in %s", want, got)
		}
	}
}
