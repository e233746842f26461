package settings

import (
	// The daemons that the commands know. Each package registers its description.
	_ "github.com/grecs-go/grecs/daemon/dicod"
	_ "github.com/grecs-go/grecs/daemon/direvent"
	_ "github.com/grecs-go/grecs/daemon/mailutils"
)
