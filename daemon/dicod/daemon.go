package dicod

import (
	"errors"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/tree"
)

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
		HostCheck:     checkHost,
		Names:         nameRules(),
		Parameters:    parametersAt,
		ExplainClient: explainClient,
	})
}

func checkHost(root *tree.Node, _ string) error {
	config, err := inspect.Decode[Config](root)
	return errors.Join(err, config.CheckHost(), CheckFiles(root))
}
