package grecsflag_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/grecsflag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// helpOnStdout returns what --help prints on standard output, for a flag set that prepare has adjusted.
func helpOnStdout(t *testing.T, prepare func(*pflag.FlagSet)) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	testenv.Check(t, err)
	defer file.Close()
	defer func(original *os.File) { os.Stdout = original }(os.Stdout)
	os.Stdout = file

	set := pflag.NewFlagSet("app", pflag.ContinueOnError)
	flags := grecsflag.Register(set, grecs.Loader{})
	prepare(set)
	testenv.Equal(t, errors.Is(flags.Parse([]string{"--help"}), pflag.ErrHelp), true)
	return testenv.Read(t, file.Name())
}

func TestHelpIsPrintedAsGNUProgramsPrintIt(t *testing.T) {
	help := helpOnStdout(t, func(*pflag.FlagSet) {})
	if !strings.Contains(help, "--lint  ") || strings.Contains(help, "true") {
		t.Errorf("got %q, want plain switches", help)
	}

	var own strings.Builder
	testenv.Equal(t, helpOnStdout(t, func(set *pflag.FlagSet) { set.SetOutput(&own) }), "", "with an output")
	testenv.Equal(t, own.String(), help)
	testenv.Equal(t, helpOnStdout(t, func(set *pflag.FlagSet) { set.Usage = func() {} }), "", "with a usage function")
}
