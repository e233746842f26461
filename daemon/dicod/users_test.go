//go:build linux

package dicod_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// forStaff is a configuration whose one database only the group staff can see.
const forStaff = `acl l { allow group staff; deny all; } visibility-acl l;
load-module outline; database { name a; handler "outline /dev/null"; description d; }
`

// saslLogin logs in as joe, with the password "secret".
const saslLogin = "SASLAUTH PLAIN AGpvZQBzZWNyZXQ="

func TestALoginThatCannotHappenDrawsAWarning(t *testing.T) {
	for _, program := range programs {
		t.Run(program.release, func(t *testing.T) {
			users := peer.Users(t)
			withoutAuth := strings.Replace(users, "capability auth;", "", 1)
			dir := strings.TrimPrefix(strings.Split(users, `"`)[1], "text://")
			for _, c := range []struct{ text, code, auth, sasl string }{
				{text: users, code: "", auth: "531", sasl: "230"}, // the password for AUTH is wrong
				{text: "", code: "no-login", auth: "500", sasl: "500"},
				{text: withoutAuth, code: "no-login", auth: "500", sasl: "230"},
				{text: withoutAuth + "sasl yes;", code: "", auth: "500", sasl: "230"},
				{text: withoutAuth + "sasl no;", code: "no-login", auth: "500", sasl: "500"},
				{text: strings.Replace(users, "group-resource groups;", "", 1), code: "no-login", auth: "531", sasl: "crash"},
				{
					text: strings.Replace(users, "password-resource passwords;", "", 1),
					code: "no-login",
					auth: "crash",
					sasl: "crash",
				},
				{text: strings.Replace(users, " passwords", " "+dir+"/passwords", 1), code: "no-login", auth: "531", sasl: "531"},
			} {
				text := forStaff + c.text + "\n"
				status := func(command string) string {
					return append(program.Talk(t, text, "127.0.0.1", "", command), "crash")[0]
				}
				testenv.Equal(t, []string{releaseWarnings(t, program.release, text), status("AUTH joe 0"), status(saslLogin)},
					[]string{c.code, c.auth, c.sasl}, text)
			}
		})
	}
}

func TestNoLoginWarningIsOnlyForListsInUse(t *testing.T) {
	const lists = "acl inner { allow auth; deny all; } acl outer { allow acl inner; deny all; } "
	for _, tc := range []struct{ use, want string }{
		{use: "", want: ""},
		{use: "show-sys-info outer;", want: "no-login"},
	} {
		testenv.Equal(t, warnings(t, lists+tc.use), tc.want, tc.use)
	}
}

func TestAnAnonymousLoginCountsUnlessItIsDisabled(t *testing.T) {
	for _, program := range programs {
		text := peer.Users(t) + strings.Replace(forStaff, "group staff", "authenticated", 1)
		for _, tc := range []struct {
			sasl string
			want bool
		}{
			{sasl: "", want: true},
			{sasl: "sasl { disable-mechanism ANONYMOUS; }\n", want: false},
		} {
			reply := program.Talk(t, text+tc.sasl, "127.0.0.1", "", "SASLAUTH ANONYMOUS am9l\r\nSHOW DB")
			testenv.Equal(t, slices.Contains(reply, "a"), tc.want, program.release, tc.sasl)
		}
	}
}

func TestMissingFileOfTextUserDBDrawsAWarning(t *testing.T) {
	users := peer.Users(t)

	// Each case changes one thing in a user-db that works.
	for _, tc := range []struct{ from, to, code string }{
		{from: "text://", to: "text:"},
		{from: "text:///", to: "text://"},
		{from: `" {`, to: `;a=b" {`},
		{from: "text://", to: "text://host", code: "no-login"},
		{from: `" {`, to: `/passwords" {`, code: "no-login"},
		{from: " passwords", to: " none", code: "no-login"},
		{from: " groups", to: " none", code: "no-login"},
	} {
		text := forStaff + strings.Replace(users, tc.from, tc.to, 1)
		seesDatabase := slices.Contains(peer.Dicod.Talk(t, text, "127.0.0.1", "", saslLogin+"\r\nSHOW DB"), "a")
		testenv.Equal(t, warnings(t, text), tc.code, text)
		testenv.Equal(t, seesDatabase, tc.code == "", text)
	}
}

func TestAGroupFileIsReadAsDicodReadsIt(t *testing.T) {
	for _, program := range programs {
		t.Run(program.release, func(t *testing.T) {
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
				testenv.Equal(t, answer.Summary(), want, groups)
			}
		})
	}
}
