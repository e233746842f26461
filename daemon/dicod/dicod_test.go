package dicod_test

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// lists is a configuration with three ACLs, one of which refers to another.
const lists = `
acl lab { allow from (10.1.0.0/16, 10.2.0.9/255.255.0.255, /run/d.sock, 2001:db8::/32); deny all; }
acl staff { deny group guest; allow authenticated acl lab; allow group (admin, root); deny any; }
acl open { deny from 192.0.2.1; }
connection-acl lab;`

func ExampleConfig_Admits() {
	var config dicod.Config
	err := grecs.Unmarshal([]byte(lists), &config)
	fmt.Println(err, config.Admits(config.ConnectionACL, dicod.Client{Addr: netip.MustParseAddr("10.1.2.3")}))
	// Output: <nil> true
}

func TestAdmits(t *testing.T) {
	var config dicod.Config
	testenv.Check(t, grecs.Unmarshal([]byte(lists), &config))

	// A client is its address or socket, and then any user and groups. want names the lists that admit it.
	for _, tc := range []struct{ client, want string }{
		{client: "10.1.2.3", want: "lab open"},
		{client: "::ffff:10.1.2.3", want: "lab open"},
		{client: "10.2.7.9", want: "lab open"},
		{client: "10.2.7.8", want: "open"},
		{client: "2001:db8::1", want: "lab open"},
		{client: "192.0.2.1", want: ""},
		{client: "/run/d.sock", want: "open"},
		{client: "/run/other", want: "open"},
		{client: "10.1.2.3 ann", want: "lab staff open"},
		{client: "10.1.2.3 ann guest", want: "lab open"},
		{client: "::1 ann root", want: "staff open"},
	} {
		fields := append(strings.Fields(tc.client), "")
		c := dicod.Client{Socket: fields[0], User: fields[1], Groups: fields[2:]}
		c.Addr, _ = netip.ParseAddr(fields[0])

		var admitted []string
		for _, name := range []string{"lab", "staff", "open", "unknown"} {
			if config.Admits(name, c) {
				admitted = append(admitted, name)
			}
		}
		testenv.Equal(t, strings.Join(admitted, " "), tc.want, tc.client)
	}
}

func TestAddresses(t *testing.T) {
	var config dicod.Config
	testenv.Check(t, grecs.Unmarshal([]byte("listen (80, h, [::1], inet://:dict, /s);"), &config))
	var got []string
	for _, address := range config.Listen {
		got = append(got, address.Value.Network()+" "+address.Value.String())
	}
	testenv.Equal(t, got, []string{"tcp :80", "tcp h:2628", "tcp [::1]:2628", "tcp4 :dict", "unix /s"})
}

func TestDicodReadsWhatMarshalWrites(t *testing.T) {
	var config, again dicod.Config
	testenv.Check(t, grecs.Load("../../testdata/daemons/dicod.conf", &config))
	text, err := grecs.Marshal(config)
	testenv.Check(t, err)

	testenv.Check(t, grecs.Unmarshal(text, &again))
	testenv.Equal(t, []any{again.ACLs, again.Databases, again.Modules, again.HelpText},
		[]any{config.ACLs, config.Databases, config.Modules, config.HelpText})

	testenv.Enter(t, nil)
	testenv.Equal(t, peer.Dicod.Accepts(t, string(text)), true)
}

func TestDicodAgrees(t *testing.T) {
	testenv.Enter(t, nil)
	texts := strings.Split(strings.TrimSpace(verdicts), "\n")
	for text := range strings.SplitSeq(strings.Join(texts, " | "), " | ") {
		if rule, ok := strings.CutPrefix(text, "A "); ok {
			text = "acl y { allow all; } acl x { " + rule + " }"
		} else if statement, ok := strings.CutPrefix(text, "D "); ok {
			text = "load-module dictorg; database { name n; handler dictorg; " + statement + " }"
		}
		text = strings.ReplaceAll(text, "LONG", strings.Repeat("x", 107))

		var config dicod.Config
		err := grecs.Unmarshal([]byte(text), &config)
		if err == nil {
			err = config.CheckHost()
		}
		if theirs := peer.Dicod.Accepts(t, text+"\n"); theirs != (err == nil) {
			t.Errorf("%s: dicod accepts: %v; we say %v", text, theirs, err)
		}
	}
}

// verdicts holds the texts on which we must agree with dicod, separated by line breaks or " | ".
// "A " starts a rule of an ACL, "D " starts a statement of a database, and LONG stands for 107 bytes.
const verdicts = `
user root; | user "+0"; | user "+x"; | user 0; | user nosuch; | user (root); | group (root, "+88"); | group nosuch;
group 0;
mode inetd; | mode inet; | mode Daemon; | max-children -1; | max-children 99999999999; | ident-timeout -1;
shutdown-timeout 1.5;
log-facility LOCAL3; | log-facility LOG_USER; | log-facility kern; | log-facility 12; | log-facility local8;
listen 2628; | listen (127.0.0.1, :80, *:80, 127.1:80, unix:/a, inet://:80); | listen [[::1]]:80; | listen :nosuch;
listen 10.0.0.300:1;
listen foo://a; | listen inet6://127.0.0.1:3; | listen ::1; | listen :1 :2;
capability (mime, xlev, lang, markup, xidle); | capability sasl; | capability auth;
capability auth; user-db text:///a { options p; }
default-strategy soundex; | default-strategy word; | default-strategy last; load-module word;
load-module dictorg; default-strategy x;
strategy a { deny-word x; deny-length-ne 3; } | strategy a; | strategy { deny-all yes; }
strategy a { deny-length-lt -1; }
show-sys-info x; acl x { allow all; } | acl x { allow all; } acl x { deny all; }
acl x { allow all; } connection-acl x;
A allow; | A allow any; | A allow ALL; | A allow all authenticated; | A allow group;
A allow group a acl y from any; | A allow acl z;
A allow from localhost; | A allow from (10.0.0.1/8, 10.0.0.0/255.0.255.0, /a, 2001:db8::/ffff::);
A allow from (any, /a); | A allow acl y all;
A allow from 10.0.0.0/x; | A allow from 1.2.3.4/ffff::; | A allow from 10.1; | A allow authenticated group a;
A allow from ::ffff:1.2.3.4;
alias a; | alias a b c; | alias a (b, c); | alias a b; alias a c; | load-module (word, substr); | load-module a b;
database { name n; } | database { name n; handler dictorg; } load-module dictorg; | database x;
database x { name v; handler virtual; }
D handler "dictorg 'a"; | D visibility-acl x; | D database a mime; | D database a foo; | D languages-from en de;
D mime-headers "a"; | D mime-headers "Content-Transfer-Encoding: base64\n";
D mime-headers "content-transfer-encoding: 7bit";
user-db foo:///a { options p; } | user-db a { options p; } | user-db ldap://h { options p; } load-module ldap;
A allow auth; | A allow from (any); | A allow from 10.0.0.1 x; | A allow from 10.0.0.1/33;
A allow group from from any;
listen 1270.0.1:1; | listen 127.0.0.08:1; | listen 127.0.1:1; | listen :70000; | user ""; | user nosuch; user root;
acl STAFF { deny all; } show-sys-info staff;
acl OFFICE { deny all; } show-sys-info office; | acl Abcdef { deny all; } show-sys-info abcdeF;
listen 127-0.0.1:1; | listen 0x7f.1:1; | user-db x; | user-db x; user-db text:///a;
load-module wordnet; capability mimee; | listen /LONG; | A allow from /LONG;
sasl no; | sasl x; | sasl x { anon-group (a, b); } | access-log-format "%Z";
`

func TestDefaults(t *testing.T) {
	var c dicod.Config
	testenv.Check(t, grecs.Unmarshal([]byte(`load-module word; log-tag "";`), &c))
	testenv.Equal(t,
		fmt.Sprintln(c.LogFacility, c.Pidfile, c.AccessLogFormat, c.Listen[0].Value, c.Modules, len(c.LogTag)),
		"daemon /var/run/dicod.pid %h %l %u %t \"%r\" %>s %b :2628 [{word word}] 0\n")
}
