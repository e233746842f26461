//go:build linux

package dicod_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

const forStaff = `acl l { allow group staff; deny all; } visibility-acl l;
load-module outline; database { name a; handler "outline /dev/null"; description d; }
`

// saslLogin logs in as joe, with the password "secret".
const saslLogin = "SASLAUTH PLAIN AGpvZQBzZWNyZXQ="

func TestALoginThatCannotHappenDrawsAWarning(t *testing.T) {
	for release, program := range programs {
		t.Run(release, func(t *testing.T) {
			users := peer.Users(t)
			withoutAuth := strings.Replace(users, "capability auth;", "", 1)
			dir := strings.TrimPrefix(strings.Split(users, `"`)[1], "text://")
			for _, c := range []struct{ text, code, auth, sasl string }{
				{users, "", "531", "230"}, // the password for AUTH is wrong
				{"", "no-login", "500", "500"},
				{withoutAuth, "no-login", "500", "230"},
				{withoutAuth + "sasl yes;", "", "500", "230"},
				{withoutAuth + "sasl no;", "no-login", "500", "500"},
				{strings.Replace(users, "group-resource groups;", "", 1), "no-login", "531", "crash"},
				{strings.Replace(users, "password-resource passwords;", "", 1), "no-login", "crash", "crash"},
				{strings.Replace(users, " passwords", " "+dir+"/passwords", 1), "no-login", "531", "531"},
			} {
				text := forStaff + c.text + "\n"
				status := func(command string) string {
					return append(program.Talk(t, text, "127.0.0.1", "", command), "crash")[0]
				}
				testenv.Equal(t, []string{text, releaseWarnings(t, release, text), status("AUTH joe 0"), status(saslLogin)},
					[]string{text, c.code, c.auth, c.sasl})
			}
		})
	}
}

func TestOnlyAListInUseNeedsALogin(t *testing.T) {
	const lists = "acl inner { allow auth; deny all; } acl outer { allow acl inner; deny all; } "
	for use, want := range map[string]string{"": "", "show-sys-info outer;": "no-login"} {
		testenv.Equal(t, use+warnings(t, lists+use), use+want)
	}
}

func TestAnAnonymousLoginCountsUnlessItIsDisabled(t *testing.T) {
	for _, program := range programs {
		text := peer.Users(t) + strings.Replace(forStaff, "group staff", "authenticated", 1)
		for sasl, want := range map[string]bool{"": true, "sasl { disable-mechanism ANONYMOUS; }\n": false} {
			reply := program.Talk(t, text+sasl, "127.0.0.1", "", "SASLAUTH ANONYMOUS am9l\r\nSHOW DB")
			testenv.Equal(t, slices.Contains(reply, "a"), want)
		}
	}
}

func TestTheFilesOfATextUserDB(t *testing.T) {
	users := peer.Users(t)
	for _, change := range [][3]string{
		{"text://", "text:", ""},
		{"text:///", "text://", ""},
		{`" {`, `;a=b" {`, ""},
		{"text://", "text://host", "no-login"},
		{`" {`, `/passwords" {`, "no-login"},
		{" passwords", " none", "no-login"},
		{" groups", " none", "no-login"},
	} {
		text := forStaff + strings.Replace(users, change[0], change[1], 1)
		seesIt := slices.Contains(peer.Dicod.Talk(t, text, "127.0.0.1", "", saslLogin+"\r\nSHOW DB"), "a")
		testenv.Equal(t, fmt.Sprint(text, warnings(t, text), seesIt), fmt.Sprint(text, change[2], change[2] == ""))
	}
}

func TestAGroupFileIsReadAsDicodReadsIt(t *testing.T) {
	for release, program := range programs {
		t.Run(release, func(t *testing.T) {
			dir := t.TempDir()
			text := forStaff + "capability auth; user-db \"text://" + dir + "\" { password-resource p; group-resource g; }\n"
			root := testenv.MustParse(t, grecs.Loader{}, text)
			for _, groups := range []string{
				"joe staff\n", "joe other\njoe staff", " joe\t staff\r\n", "joe a staff\n", "joe a,staff\n", "joe staff # c\n",
				"joe staff \n", "JOE staff\njoey staff\n", "#joe staff\n", "joestaff\n", "",
			} {
				testenv.Write(t, testenv.Files{dir + "/p": "joe secret\n", dir + "/g": groups})
				read := func(name string) (string, error) { return testenv.Read(t, name), nil }
				answer, err := daemon.Lookup("dicod")[0].ExplainClient(root, "2.11", daemon.Client{User: "joe", ReadFile: read})
				testenv.Check(t, err)
				want := strings.TrimSpace("admitted, and sees: " + program.Databases(t, text, "127.0.0.1", "joe"))
				testenv.Equal(t, groups+answer.Summary(), groups+want)
			}
		})
	}
}
