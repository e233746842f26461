package dicod

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
)

// init describes dicod to the commands and the language server.
func init() {
	daemon.Register(&daemon.Daemon{
		Name:            "dicod",
		Files:           []string{"dicod.conf"},
		Versions:        versions(),
		DefaultVersions: []string{"2.11"},
		NewLoader: func(version string) *grecs.Loader {
			loader, _ := NewReleaseLoader(version) // the release is valid
			loader.Keywords = inspect.Table[Config]()
			return loader
		},
		Defaults:      defaults,
		Names:         nameRules(),
		Parameters:    parametersAt,
		ExplainClient: explainClient,
		ClientsLogIn:  true,
		ExplainExamples: []string{
			"--from=192.0.2.7 /etc/dicod.conf",
			"--from=::1 --user=ann --group=staff /etc/dicod.conf",
		},
	})
}
