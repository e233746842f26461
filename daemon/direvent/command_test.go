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

func TestANameIsNeverCode(t *testing.T) {
	const name = `a'"$(id)\;` + "`id`"
	for _, version := range []string{"5.2", "5.5"} {
		release, err := direvent.FindRelease(version)
		testenv.Check(t, err)
		for command, options := range map[wordsplit.Command][]string{
			`/bin/echo $file`:     nil,
			`printf %s $file`:     {"shell"},
			`printf %s '$file'`:   {"shell"},
			`printf %s \"$file\"`: {"shell"},
			`printf %s \'$file\'`: {"shell"},
		} {
			w := &direvent.Watcher{Command: command, Options: options}
			macros, _ := release.Macros(w, direvent.Found, name)
			args, _, err := release.Command(new(direvent.Config), w, nil, macros)
			testenv.Check(t, err)
			output, err := exec.CommandContext(t.Context(), args[0], args[1:]...).Output()
			testenv.Check(t, err)
			testenv.Equal(t, strings.TrimSpace(string(output)), name)
		}
	}
}
