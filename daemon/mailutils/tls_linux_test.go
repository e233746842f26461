package mailutils_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A keyring is a directory with one certificate and its key, in files of many kinds.
type keyring struct {
	dir string

	// The names below dir. The first of each list is a file that always works.
	certificates, keys []string
}

// newKeyring writes the files. A name ends in the file's mode, or says what else is special about the file.
func newKeyring(t *testing.T) keyring {
	t.Helper()
	dir := t.TempDir()
	certificate, key := peer.NewCertificate(t)

	for name, mode := range map[string]os.FileMode{"group": 0o775, "anyone": 0o757, "safe": 0o755} {
		testenv.Check(t, os.Mkdir(filepath.Join(dir, name), mode))
		testenv.Check(t, os.Chmod(filepath.Join(dir, name), mode))
	}
	testenv.Check(t, os.Symlink("safe", dir+"/to-safe"))

	variants := func(base, text string, modes ...os.FileMode) []string {
		var names []string
		write := func(name, text string, mode os.FileMode) {
			testenv.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), mode))
			testenv.Check(t, os.Chmod(filepath.Join(dir, name), mode))
			names = append(names, name)
		}

		for _, mode := range modes {
			write(fmt.Sprintf("%s%o", base, mode), text, mode)
		}
		write(base+"-junk", "junk", 0o600)

		for _, sub := range []string{"group/", "anyone/", "safe/"} {
			write(sub+base, text, 0o600)
			write(sub+base+"-hard", text, 0o600)
			testenv.Check(t, os.Link(filepath.Join(dir, sub+base+"-hard"), filepath.Join(dir, sub+base+"-twin")))
			testenv.Check(t, os.Symlink(filepath.Join(dir, names[0]), filepath.Join(dir, sub+base+"-symbolic")))
			names = append(names, sub+base+"-symbolic")
		}

		testenv.Check(t, os.Symlink("group/"+base+"-hard", filepath.Join(dir, base+"-to-hard")))
		return append(names, base+"-to-hard", base+"-missing", "to-safe/"+base, "safe")
	}

	return keyring{
		dir:          dir,
		certificates: variants("cert", certificate, 0o644, 0o600, 0o646, 0o664),
		keys:         variants("key", key, 0o600, 0o640, 0o604, 0o620, 0o602),
	}
}

// block returns a tls block for a certificate and a key. more holds its other statements.
func (k keyring) block(certificate, key, more string) string {
	return fmt.Sprintf("tls { ssl-certificate-file %q; ssl-key-file %q; %s}\n",
		k.dir+"/"+certificate, k.dir+"/"+key, more)
}

// randomBlock returns a tls block. Most have one unusual file at most, so that no fault hides another.
func (k keyring) randomBlock(r *gen.Random) string {
	certificate, key := k.certificates[0], k.keys[0]
	return r.Pick(
		k.block(certificate, key, ""),
		k.block(certificate, key, ""),
		k.block(r.Pick(k.certificates...), key, ""),
		k.block(certificate, r.Pick(k.keys...), ""),
		k.block(certificate, r.Pick("key640", r.Pick(k.keys...)), ""),
		k.block(r.Pick(k.certificates...), r.Pick(k.keys...), ""),
		k.block(certificate, key, fmt.Sprintf("ssl-ca-file %q; ", k.dir+"/"+r.Pick(k.certificates...))),

		// These have a fault in their text, and perhaps one in a file too, which the server notices first.
		r.Pick(
			fmt.Sprintf("tls { ssl-certificate-file %q; }\n", k.dir+"/"+r.Pick(certificate, "cert664")),
			k.block(certificate, r.Pick(key, "key640"), "ssl-priorities HIGH; "),
		),
	)
}

// randomChecks returns a tls-file-checks block, or nothing.
func randomChecks(r *gen.Random) string {
	word := func() string {
		return r.Pick("none", "all", "-all", "default", "-default", "awrfil", "-gwrfil", "-grdfil", "-linkwrdir", "gwrdir")
	}
	block := fmt.Sprintf("tls-file-checks { key-file (%s, %s); cert-file (%s, %s); }\n", word(), word(), word(), word())
	return r.Pick("", "", block)
}

// randomSite returns a file with one or two servers, and their ports.
func (k keyring) randomSite(r *gen.Random) (text string, ports []int) {
	mode := func() string {
		return r.Pick("", "tls-mode "+r.Pick("no", "ondemand", "ondemand", "required", "connection")+";\n")
	}
	text = "mode daemon;\n" + mode() + r.Pick("", k.randomBlock(r), k.randomBlock(r)) + randomChecks(r)

	ports = []int{143, 993, 995}
	r.Shuffle(len(ports), func(i, j int) { ports[i], ports[j] = ports[j], ports[i] })
	ports = ports[:1+r.IntN(2)]
	for _, port := range ports {
		text += fmt.Sprintf("server 127.0.0.1:%d {\n%s%s}\n", port, mode(), r.Pick("", "", k.randomBlock(r)))
	}
	return text, ports
}

// The words by which a warning claims each of the two failures.
const (
	claimsNoStart     = "does not start"
	claimsNoHandshake = "the handshake fails"
)

// compareHandshakes starts the real server with text, and checks that our warnings claim exactly the failure
// that it has. It returns the words for that failure, or "" if the server starts and no handshake fails.
func compareHandshakes(t *testing.T, release daemon.Release, text string, ports ...int) string {
	t.Helper()
	var said string
	loader := release.Loader()
	loader.CheckHost = true
	loader.Warn = func(d diag.Diagnostic) { said += d.Message + "\n" }
	testenv.MustParse(t, *loader, text)

	failure := ""
	handshakes := peer.Mailutils(release.Name, release.Version).Handshakes(t, text, ports...)
	if handshakes == nil {
		failure = claimsNoStart
	} else if slices.Contains(handshakes, peer.Fails) {
		failure = claimsNoHandshake
	}

	for _, claim := range []string{claimsNoStart, claimsNoHandshake} {
		if strings.Contains(said, claim) != (failure == claim) {
			t.Errorf("the handshakes are %q, and we say:\n%sabout this file:\n%s", handshakes, said, text)
			break
		}
	}
	return failure
}

// forEachServer runs test for imap4d and pop3d of each release, each in a network of its own.
func forEachServer(t *testing.T, test func(t *testing.T, release daemon.Release)) {
	t.Helper()
	for _, release := range slices.Concat(daemon.Lookup("imap4d"), daemon.Lookup("pop3d")) {
		t.Run(release.Name+"-"+release.Version, func(t *testing.T) {
			peer.InOwnNetwork(t, func() { test(t, release) })
		})
	}
}

func TestTheRealHandshakesAgreeOnRandomFiles(t *testing.T) {
	forEachServer(t, func(t *testing.T, release daemon.Release) {
		t.Helper()
		files := newKeyring(t)
		seen := map[string]bool{}
		for seed := range *seeds {
			// The two programs get different files.
			text, ports := files.randomSite(gen.New(2*seed + len(release.Name)%2))
			seen[compareHandshakes(t, release, text, ports...)] = true
		}
		testenv.Equal(t, len(seen), 3, "the number of different outcomes")
	})
}

func TestTheRealHandshakesAgreeOnEachFileAndPriority(t *testing.T) {
	forEachServer(t, func(t *testing.T, release daemon.Release) {
		t.Helper()
		if release.Name != "imap4d" {
			return // the two programs share this code, and the random files try both
		}
		files := newKeyring(t)
		certificate, key := files.certificates[0], files.keys[0]

		blocks := []string{fmt.Sprintf("tls { ssl-certificate-file %q; }\n", files.dir+"/"+certificate)}
		for _, name := range files.certificates {
			blocks = append(blocks, files.block(name, key, ""))
		}
		for _, name := range files.keys {
			blocks = append(blocks, files.block(certificate, name, ""))
		}
		for _, priorities := range []string{
			"HIGH:!aNULL", "DEFAULT", "ECDHE-RSA-AES128-GCM-SHA256", "NORMAL:!RC4", "NORMAL:@STRENGTH", "NORMAL:", "",
			"normal", "NORMAL:!MD5:%COMPAT", "SECURE128:+SECURE192:-VERS-TLS1.0",
		} {
			blocks = append(blocks, files.block(certificate, key, fmt.Sprintf("ssl-priorities %q; ", priorities)))
		}

		// In a server's own block, both releases show every fault as a failure.
		for _, block := range blocks {
			compareHandshakes(t, release, "mode daemon; server 127.0.0.1:143 { "+block+"}\n", 143)
		}
	})
}

// The comparisons above check which failure a warning claims. This checks what else is said, or left unsaid.
func TestWhatIsSaidAboutCertificatesAndKeys(t *testing.T) {
	files := newKeyring(t)
	openKey := files.block("cert644", "key640", "")

	for _, tc := range []struct {
		name, release, text string
		want, unwanted      string // parts of the warnings and their hints; an empty want is for no warning
	}{
		{
			name: "an unsafe key that no server reads", release: "imap4d-3.19",
			text: "tls-mode no;" + openKey,
		},
		{
			name: "a server that is left without TLS", release: "imap4d-3.19",
			text: "tls-mode ondemand;" + openKey,
			want: "offers no TLS, and takes passwords in the clear",
		},
		{
			name: "a symbolic link, which no chmod can make safe", release: "imap4d-3.15",
			text: "tls-mode ondemand;" + files.block("safe/cert-symbolic", "key600", ""),
			want: "name the file that it points to", unwanted: "change the permissions",
		},
		{
			name: "the text stops the program, so the key is not to blame", release: "imap4d-3.19",
			text: "tls-mode ondemand;" + openKey + `server :1 { tls-mode required; tls { ssl-priorities NORMAL; } }`,
			want: "does not start", unwanted: "can be read by its group",
		},
		{
			name: "no handshake can fail if the program does not start", release: "imap4d-3.19",
			text: fmt.Sprintf("server :1 { tls-mode ondemand; tls { ssl-certificate-file %q; } }", files.dir+"/cert644") +
				"server :2 { tls-mode required; }",
			want: "does not start", unwanted: claimsNoHandshake,
		},
	} {
		t.Run(tc.name, func(t *testing.T) {
			said := warningsOnMachine(t, daemon.Lookup(tc.release)[0], "mode daemon;"+tc.text)
			hasWanted := strings.Contains(said, tc.want) && (tc.want == "") == (said == "")
			if !hasWanted || (tc.unwanted != "" && strings.Contains(said, tc.unwanted)) {
				t.Errorf("we say:\n%swant %q, and not %q", said, tc.want, tc.unwanted)
			}
		})
	}
}
