package report

import "testing"

func TestHidePassword(t *testing.T) {
	tests := []struct{ url, want string }{
		{url: "smtp://ann:pw@host:25", want: "smtp://ann:***@host:25"},
		{url: "smtp://ann@a.org:p@/w@host", want: "smtp://ann@a.org:***@host"},
		{url: "ann:pw@host", want: "ann:***@host"},
		{url: "smtp://ann:pwhost", want: "smtp://ann:***"},
		{url: "smtp://host;passwd=pw", want: "smtp://host;passwd=***"},
		{url: "|/bin/send -p pw", want: "|/bin/send ***"},
		{url: "prog:///bin/send?-p&pw", want: "prog:///bin/send?***"},
		{url: "smtp://u:p@relay:587;from=a@b.c", want: "smtp://u:***@relay:587;from=a@b.c"},
		{url: "smtp://u:p;auth=PLAIN@relay:submission", want: "smtp://u:***;auth=PLAIN@relay:submission"},
		{url: "smtp://u:hunter;xyzzy@relay", want: "smtp://u:***@relay"},
		{url: "smtp://u:a:b/c?d@relay", want: "smtp://u:***@relay"},
		{url: "smtp://u:p@ss;word@relay", want: "smtp://u:***@relay"},
		{url: "smtp://u:p@ss/word@relay", want: "smtp://u:***@relay"},
		{url: "smtp://u:p@ss?word@relay", want: "smtp://u:***@relay"},
		{url: "smtp://u;auth=PLAIN:pw@relay", want: "smtp://u;auth=PLAIN:***@relay"},
		{url: "mh:pw@host", want: "mh:***@host"},

		// These URLs have no password.
		{url: "maildir:Post", want: "maildir:Post"},
		{url: "maildir:///srv/a:b/Post", want: "maildir:///srv/a:b/Post"},
		{url: "smtp://relay:submission", want: "smtp://relay:submission"},
		{url: "smtp://ann@relay:587;from=a@b.c", want: "smtp://ann@relay:587;from=a@b.c"},
		{url: "smtp://host:25;from=a%40b", want: "smtp://host:25;from=a%40b"},
		{url: "smtp://[::1]:25", want: "smtp://[::1]:25"},
		{url: "maildir:///home/${user}", want: "maildir:///home/${user}"},
		{url: "sendmail:", want: "sendmail:"},
	}
	for _, test := range tests {
		if got := HidePassword(test.url); got != test.want {
			t.Errorf("%s becomes %s, want %s", test.url, got, test.want)
		}
	}
}
