package settings

// The daemons that the commands know. Each package registers its description.
import (
	_ "github.com/grecs-go/grecs/daemon/dicod"
	_ "github.com/grecs-go/grecs/daemon/direvent"
)
