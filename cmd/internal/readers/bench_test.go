package readers_test

import (
	"testing"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func BenchmarkWholeMailutilsFile(b *testing.B) {
	for b.Loop() {
		file, err := readers.Resolve(readers.Options{Daemon: "mailutils", NoSettings: true},
			"../../../testdata/daemons/mailutils.conf")
		testenv.Check(b, err)
		testenv.Check(b, file.Check(b.Context()).Err(nil))
	}
}
