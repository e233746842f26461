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

var daemonSeeds = flag.Int("daemon-seeds", 25, "how many files each running daemon is asked about")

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
	for _, name := range []string{"dicod-2.11", "dicod-2.12"} {
		t.Run(name, func(t *testing.T) { compareClients(t, daemon.Lookup(name)[0], daemons[name]) })
	}
}

func compareClients(t *testing.T, release daemon.Release, program peer.Daemon) {
	t.Helper()
	users, socket := peer.Users(t), t.TempDir()+"/s"
	for seed := range *daemonSeeds {
		r := gen.New(seed)
		text := users + randomDicod(r, socket)
		root := testenv.MustParse(t, grecs.Loader{}, text)
		for range 4 {
			from, client := r.Pick("127.0.0.1", "127.0.0.2", "127.0.1.2", socket), daemon.Client{User: r.Pick("", "ann", "joe")}
			client.Addr, _ = netip.ParseAddr(from)
			if from == socket {
				client.Socket = socket
			}
			client.ReadFile = readers.File{}.ReadFile
			given, err := release.ExplainClient(root, release.Version, client)
			answer, got := decode(t, given, err), []string{}
			for _, db := range answer.Databases {
				if db.Visible {
					got = append(got, db.Name)
				}
			}
			if !answer.Admitted {
				got = []string{"refused"}
			}
			if want := program.Databases(t, text, from, client.User); strings.Join(got, " ") != want {
				t.Fatalf("seed %d, %+v: dicod gives %q, and we say\n%s\n%s", seed, client, want, answer.Text(), text)
			}
		}
	}
}

func randomWatchers(r *gen.Random) (text string) {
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

var awkwardNames = []string{
	"a.c", "B.C", "a b", "ab", " a  b ", "it's", `a"b`, `"a b"`, "'a b'",
	`a\nb`, `a\\tb`, "$file", "*", "é", "a\nb", "-", `x 'y' "z\"`,
}

func TestTheRunningDireventAgrees(t *testing.T) {
	for seed := range *daemonSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r, watch := gen.New(seed), peer.NewWatch(t)
			text, original := randomWatchers(r), t.TempDir()+"/original"
			root := testenv.MustParse(t, grecs.Loader{}, watch.Expand(text))
			watch.Start(text)
			for range 4 {
				file := watch.Expand("@DIR@/") + r.Pick("", "", "", "sub/", "sub/deep/") + r.Pick(awkwardNames...)
				for _, step := range []struct {
					event string
					cause func() error
				}{
					{"create", func() error { return os.Symlink(original, file) }},
					{"attrib", func() error { return os.Lchown(file, os.Getuid(), os.Getgid()) }},
					{"delete", func() error { return os.Remove(file) }},
				} {
					given, err := daemon.Lookup("direvent")[0].ExplainEvent(root, "5.2", step.event, file)
					answer := decode(t, given, err)
					var got [][]string
					for _, run := range answer.Watchers {
						if run.Runs {
							got = append(got, run.Arguments[1:])
						}
					}
					slices.SortFunc(got, slices.Compare)
					testenv.Check(t, step.cause())
					if want := watch.Runs(); !reflect.DeepEqual(got, want) {
						t.Fatalf("%s %q: direvent runs %q, and we say\n%s\n%s", step.event, file, want, answer.Text(), text)
					}
				}
			}
		})
	}
}

// An answer holds the JSON of either daemon's.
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

func decode(t *testing.T, given daemon.Answer, err error) answer {
	t.Helper()
	testenv.Check(t, err)
	encoded, err := json.Marshal(given)
	decoded := answer{Answer: given}
	testenv.Check(t, errors.Join(err, json.Unmarshal(encoded, &decoded)))
	return decoded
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
	for name, block := range map[string]pem.Block{
		"c": {Type: "CERTIFICATE", Bytes: signed}, "k": {Type: "PRIVATE KEY", Bytes: private},
	} {
		testenv.Check(t, os.WriteFile(dir+"/"+name, pem.EncodeToMemory(&block), 0o600))
	}
	return fmt.Sprintf("tls { ssl-certificate-file %q; ssl-key-file %q; }\n", dir+"/c", dir+"/k")
}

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
	for _, name := range []string{"imap4d-3.15", "imap4d-3.19", "pop3d-3.15", "pop3d-3.19"} {
		t.Run(name, func(t *testing.T) {
			release := daemon.Lookup(name)[0]
			for seed := range 2 * *daemonSeeds {
				r, ports := gen.New(seed), []int{peer.FreePort(t), peer.FreePort(t)}
				text, from := randomServers(r, release.Name, tls, ports), r.Pick("127.0.0.1", "127.0.0.2")
				root := testenv.MustParse(t, *release.Loader(), text)
				given, err := release.ExplainClient(root, release.Version, daemon.Client{Addr: netip.MustParseAddr(from)})
				var got []string
				for _, s := range decode(t, given, err).Servers {
					if !s.Admitted || s.TLS == "connection" {
						s.TLS = "refused, or connection"
					}
					got = append(got, s.TLS)
				}
				if ports[0] == ports[1] {
					continue
				}
				if want := daemons[name].Offers(t, text, from, ports...); !slices.Equal(got, want) {
					t.Fatalf("seed %d, from %s: it offers %q, and we say\n%s\n%s", seed, from, want, given.Text(), text)
				}
			}
		})
	}
}
