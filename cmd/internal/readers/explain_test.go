//go:build linux

package readers_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"flag"
	"fmt"
	"net/netip"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// The tests in this file start real daemons on random files. They check that each
// daemon does what grecs-conf explain would say that it does.

var daemonSeeds = flag.Int("daemon-seeds", 25, "how many files each running daemon is asked about")

// randomDicod returns a file for dicod with three ACLs and three databases.
// An ACL may name the path socket.
func randomDicod(r *gen.Random, socket string) string {
	text := "load-module outline;\n"
	for i := range 3 {
		text += fmt.Sprintf("acl l%d {\n", i)
		for range 1 + r.IntN(3) {
			who := r.Pick("", "", "", " all", " auth", " group staff", " group (x, Staff)")
			if i > 0 && r.IntN(4) == 0 {
				who += fmt.Sprintf(" acl l%d", r.IntN(i))
			}
			if who == "" || r.IntN(2) == 0 {
				who += " from " + r.Pick("any", "127.0.0.1", "127.0.0.0/30",
					"127.0.0.1/8", "127.0.1.0/24", "127.0.0.2/255.0.0.255", "::/0", socket,
					"(127.0.0.2, "+socket+")", "127.0.0.1/33", "127.0.0.1 127.0.0.2")
			}
			text += r.Pick("allow", "deny") + who + ";\n"
		}
		text += "}\n"
	}

	use := func(keyword string) string { return r.Pick("", fmt.Sprintf("%s l%d;\n", keyword, r.IntN(3))) }
	text += use("connection-acl") + use("visibility-acl")
	for _, name := range []string{"a", "b", "c"} {
		handler := r.Pick(`"outline /dev/null";`, `"outline /dev/null";`, `"outline /dev/null"; visible no;`, "outline;",
			r.Pick("virtual", `"'virtual'"`, `"virtual\t"`)+"; database "+r.Pick("a", "c", "z")+";")
		text += fmt.Sprintf("database { name %s; description d; handler %s %s}\n", name, handler, use("visibility-acl"))
	}
	return text
}

func TestTheRunningDicodAgrees(t *testing.T) {
	for _, dicod := range dicods {
		t.Run(dicod.name, func(t *testing.T) { compareClients(t, daemon.Lookup(dicod.name)[0], dicod.program) })
	}
}

// compareClients checks that program shows random clients the databases that we
// say release does.
func compareClients(t *testing.T, release daemon.Release, program peer.Daemon) {
	t.Helper()
	users := peer.Users(t)
	socket := t.TempDir() + "/s"
	for seed := range *daemonSeeds {
		r := gen.New(seed)
		text := users + randomDicod(r, socket)
		root := testenv.MustParse(t, grecs.Loader{}, text)

		for range 4 {
			from := r.Pick("127.0.0.1", "127.0.0.2", "127.0.1.2", socket)
			client := daemon.Client{User: r.Pick("", "ann", "joe"), ReadFile: readers.File{}.ReadFile}
			if from == socket {
				client.Socket = socket
			} else {
				client.Addr = netip.MustParseAddr(from)
			}

			given, err := release.ExplainClient(root, release.Version, client)
			answer := decode(t, given, err)
			if want := program.Databases(t, text, from, client.User); answer.visibleDatabases() != want {
				t.Fatalf("seed %d, %+v: dicod gives %q, and we say\n%s\n%s", seed, client, want, answer.Text(), text)
			}
		}
	}
}

// randomWatchers returns a file for direvent with three watchers, whose commands
// record their arguments. peer.Watch fills in @DIR@ and @RECORD@.
func randomWatchers(r *gen.Random) string {
	text := ""
	depth := r.Pick("", " recursive", " recursive 1")
	for i := range 3 {
		command := fmt.Sprint("@RECORD@ ", i)
		for range r.IntN(4) {
			command += " " + r.Pick("$file", "$file", `"$file"`, `'$file'`,
				"p${file}s", `--f="$file"`, `"$file"x`, `'a'$file`, "$HOME", `"$nope"`,
				"${nope:-d}", "$genev_name", "$genev_code", "$sysev_name", "$sysev_code", `a\ b`, `\$file`, `"a\tb"`, `'a\tb'`, "|")
		}
		text += fmt.Sprintf("watcher { option (wait); path %s; command %s; %s %s }\n",
			r.Pick("@DIR@"+depth, "@DIR@"+depth, "@DIR@"+depth, "@DIR@/sub"), lexical.Quote(command),
			r.Pick("", "", "event create;", "event (delete, attrib);", "event CREATE;", "event (MOVED_TO, ATTRIB);"),
			r.Pick("", "", "", `file "*.c";`, `file ("!*.c", "a*");`, `file "/\\<b/";`,
				`file "/^[a-Z]+\\>/i";`, `file ("s?b", "*b");`, `file "/^.$/";`))
	}
	return text
}

// awkwardNames holds names of files that test the quoting of commands and the matching of patterns.
var awkwardNames = []string{
	"a.c", "B.C", "a b", "ab", " a  b ", "it's", `a"b`, `"a b"`, "'a b'",
	`a\nb`, `a\\tb`, "$file", "*", "é", "a\nb", "-", `x 'y' "z\"`,
}

func TestTheRunningDireventAgrees(t *testing.T) {
	for seed := range *daemonSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { compareEvents(t, gen.New(seed)) })
	}
}

// compareEvents starts direvent with random watchers, and causes events. It checks
// that direvent runs the commands that we say it does.
func compareEvents(t *testing.T, r *gen.Random) {
	t.Helper()
	watch := peer.NewWatch(t)
	text := randomWatchers(r)
	original := t.TempDir() + "/original"
	root := testenv.MustParse(t, grecs.Loader{}, watch.Expand(text))
	watch.Start(text)

	for range 4 {
		file := watch.Expand("@DIR@/") + r.Pick("", "", "", "sub/", "sub/deep/") + r.Pick(awkwardNames...)
		steps := []struct {
			event string
			cause func() error
		}{
			{event: "create", cause: func() error { return os.Symlink(original, file) }},
			{event: "attrib", cause: func() error { return os.Lchown(file, os.Getuid(), os.Getgid()) }},
			{event: "delete", cause: func() error { return os.Remove(file) }},
		}
		for _, step := range steps {
			given, err := daemon.Lookup("direvent")[0].ExplainEvent(root, "5.2", step.event, file)
			answer := decode(t, given, err)

			testenv.Check(t, step.cause())
			if want := watch.Runs(); !reflect.DeepEqual(answer.commandArguments(), want) {
				t.Fatalf("%s %q: direvent runs %q, and we say\n%s\n%s", step.event, file, want, answer.Text(), text)
			}
		}
	}
}

// An answer holds the fields that the tests read from the JSON of any daemon's answer.
type answer struct {
	Admitted  bool
	Databases []struct {
		Name    string
		Visible bool
	}
	Watchers []struct {
		Runs      bool
		Arguments []string
	}
	Servers []struct {
		Port     int
		Admitted bool
		TLS      string
	}
	daemon.Answer `json:"-"`
}

// decode fails the test if err is set. Otherwise it returns given, as read back from its JSON.
func decode(t *testing.T, given daemon.Answer, err error) answer {
	t.Helper()
	testenv.Check(t, err)
	encoded, err := json.Marshal(given)
	decoded := answer{Answer: given}
	testenv.Check(t, errors.Join(err, json.Unmarshal(encoded, &decoded)))
	return decoded
}

// visibleDatabases returns dicod's answer in the form of peer.Daemon.Databases.
func (a answer) visibleDatabases() string {
	if !a.Admitted {
		return "refused"
	}
	var names []string
	for _, database := range a.Databases {
		if database.Visible {
			names = append(names, database.Name)
		}
	}
	return strings.Join(names, " ")
}

// commandArguments returns direvent's answer in the form of peer.Watch.Runs.
func (a answer) commandArguments() [][]string {
	var commands [][]string
	for _, watcher := range a.Watchers {
		if watcher.Runs {
			commands = append(commands, watcher.Arguments[1:])
		}
	}
	slices.SortFunc(commands, slices.Compare)
	return commands
}

// offers returns a mail server's answer in the form of peer.Daemon.Offers.
func (a answer) offers() []string {
	var offers []string
	for _, server := range a.Servers {
		if !server.Admitted || server.TLS == "connection" {
			offers = append(offers, "refused, or connection")
		} else {
			offers = append(offers, server.TLS)
		}
	}
	return offers
}

// certificate returns a tls block for a new certificate.
func certificate(t *testing.T) string {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testenv.Check(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	testenv.Check(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	testenv.Check(t, err)

	dir := t.TempDir()
	writePEM := func(name, kind string, contents []byte) {
		encoded := pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: contents})
		testenv.Check(t, os.WriteFile(dir+"/"+name, encoded, 0o600))
	}
	writePEM("c", "CERTIFICATE", signed)
	writePEM("k", "PRIVATE KEY", private)
	return fmt.Sprintf("tls { ssl-certificate-file %q; ssl-key-file %q; }\n", dir+"/c", dir+"/k")
}

// randomServers returns a file in which program has a server on each of two ports.
// ACLs and TLS are set at random at each level, and tls is a working tls block.
func randomServers(r *gen.Random, program, tls string, ports []int) string {
	acl := func() string {
		text := "acl {"
		for range r.IntN(3) {
			text += r.Pick(" allow ", " deny ", " deny from ", " log ") +
				r.Pick("any", "127.0.0.1", "127.0.0.2", "127.0.0.1/8", "127.0.0.0/30", "127.0.0.2/255.0.0.255", "::/0") + ";"
		}
		return text + " }\n"
	}
	settings := func() string {
		mode := "tls-mode " + r.Pick("no", "ondemand", "required", "yes", "stls") + ";\n"
		block := r.Pick("", tls, tls, tls, "tls { ssl-priorities NORMAL; }\n")
		return r.Pick("", acl(), acl()+acl()) + block + r.Pick("", mode)
	}

	return fmt.Sprintf("%sprogram %s { mode daemon; port %d; %s server 127.0.0.1 { %s } }\nserver 127.0.0.1:%d { %s }\n%s",
		settings(), program, ports[0], r.Pick("", settings()), settings(), ports[1], settings(), r.Pick("", "", settings()))
}

func TestTheRunningMailServersAgree(t *testing.T) {
	tls := certificate(t)
	for _, server := range mailServers {
		t.Run(server.name, func(t *testing.T) {
			release := daemon.Lookup(server.name)[0]
			for seed := range 2 * *daemonSeeds {
				r := gen.New(seed)
				ports := []int{peer.FreePort(t), peer.FreePort(t)}
				text := randomServers(r, release.Name, tls, ports)
				from := r.Pick("127.0.0.1", "127.0.0.2")

				root := testenv.MustParse(t, *release.Loader(), text)
				given, err := release.ExplainClient(root, release.Version, daemon.Client{Addr: netip.MustParseAddr(from)})
				got := decode(t, given, err).offers()

				if ports[0] == ports[1] { // the two servers cannot both listen
					continue
				}
				if want := server.program.Offers(t, text, from, ports...); !slices.Equal(got, want) {
					t.Fatalf("seed %d, from %s: it offers %q, and we say\n%s\n%s", seed, from, want, given.Text(), text)
				}
			}
		})
	}
}
