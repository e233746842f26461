package daemon

import (
	"fmt"
	"testing"
)

func TestNameMayHaveAHyphen(t *testing.T) {
	defer func(all []*Daemon) { registered = all }(registered)
	Register(
		&Daemon{Name: "ftp", Versions: []string{"1", "2"}, DefaultVersions: []string{"2"}},
		&Daemon{Name: "ftp-proxy", Versions: []string{"1", "2-rc"}, DefaultVersions: []string{"1"}},
	)

	for _, c := range []struct{ name, want string }{
		{"ftp", "ftp 2;"},
		{"ftp-1", "ftp 1;"},
		{"ftp-proxy", "ftp-proxy 1;"},
		{"ftp-proxy-1,ftp-proxy-2-rc", "ftp-proxy 1;ftp-proxy 2-rc;"},
		{"ftp-proxy-3", ""},
	} {
		got := ""
		for _, r := range Lookup(c.name) {
			got += fmt.Sprintf("%s %s;", r.Name, r.Version)
		}
		if got != c.want {
			t.Errorf("Lookup(%q) = %q, want %q", c.name, got, c.want)
		}
	}
}
