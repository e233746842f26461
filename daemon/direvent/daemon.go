package direvent

import (
	"errors"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/tree"
)

func init() {
	var versions []string
	for _, r := range releases {
		versions = append(versions, r.version)
	}
	daemon.Register(&daemon.Daemon{
		Name:            "direvent",
		Files:           []string{"direvent.conf"},
		Versions:        versions,
		DefaultVersions: []string{"5.5"},
		NewLoader: func(version string) *grecs.Loader {
			loader, _ := NewLoader(version) // the release is valid
			loader.Keywords = inspect.Table[Config]()
			return loader
		},
		Defaults:     defaults,
		HostCheck:    checkHost,
		ExplainEvent: explainEvent,
		Events:       eventNames(),
	})
}

func checkHost(root *tree.Node, version string) error {
	r, _, _ := findRelease(version) // it is one of those registered
	config, err := inspect.Decode[Config](root)
	return errors.Join(err, config.CheckHost(), r.checkFiles(root))
}
