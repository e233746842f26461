package report

import "testing"

func TestHidePassword(t *testing.T) {
	for url, want := range map[string]string{
		"smtp://ann:pw@host:25":      "smtp://ann:***@host:25",
		"smtp://ann@a.org:p@/w@host": "smtp://ann@a.org:***@host",
		"ann:pw@host":                "ann:***@host",
		"smtp://ann:pwhost":          "smtp://ann:***",
		"smtp://host;passwd=pw":      "smtp://host;passwd=***",
		"|/bin/send -p pw":           "|/bin/send ***",
		"prog:///bin/send?-p&pw":     "prog:///bin/send?***",
		"smtp://host:25;from=a%40b":  "smtp://host:25;from=a%40b",
		"smtp://[::1]:25":            "smtp://[::1]:25",
		"maildir:///home/${user}":    "maildir:///home/${user}",
		"sendmail:":                  "sendmail:",
	} {
		if got := HidePassword(url); got != want {
			t.Errorf("%s becomes %s, want %s", url, got, want)
		}
	}
}
