package direvent

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
)

// init describes direvent to the commands and the language server.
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
		Defaults:        defaults,
		Compare:         compareReleases,
		ExplainEvent:    explainEvent,
		Events:          eventNames(),
		ExplainExamples: []string{"--event=create --file=/srv/in/a.png /etc/direvent.conf"},
	})
}
