//go:build unix

package direvent_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/wordsplit"
)

func TestCommandNeverRunsAFileNameAsCode(t *testing.T) {
	const name = `a'"$(id)\;` + "`id`"
	for _, version := range []string{"5.2", "5.5"} {
		release, err := direvent.FindRelease(version)
		testenv.Check(t, err)
		for _, tc := range []struct {
			command wordsplit.Command
			options []string
		}{
			{command: `/bin/echo $file`, options: nil},
			{command: `printf %s $file`, options: []string{"shell"}},
			{command: `printf %s '$file'`, options: []string{"shell"}},
			{command: `printf %s \"$file\"`, options: []string{"shell"}},
			{command: `printf %s \'$file\'`, options: []string{"shell"}},
		} {
			w := &direvent.Watcher{Command: tc.command, Options: tc.options}
			macros, _ := release.Macros(w, direvent.Found, name)
			args, _, err := release.Command(new(direvent.Config), w, nil, macros)
			testenv.Check(t, err)

			output, err := exec.CommandContext(t.Context(), args[0], args[1:]...).Output()
			testenv.Check(t, err)
			testenv.Equal(t, strings.TrimSpace(string(output)), name, version, string(tc.command))
		}
	}
}
