//go:build !unix || solaris || aix

package fileedit

import (
	"context"
	"errors"
	"fmt"

	"github.com/grecs-go/grecs/diag"
)

// lock does nothing, since no file is written on these systems.
func lock(context.Context, []string) (unlock func(), err error) { return func() {}, nil }

// replaceFiles fails if there is anything to write, since it cannot do so atomically on these systems.
func replaceFiles(changes []Change) (diag.List, error) {
	if len(changes) == 0 {
		return nil, nil
	}
	return nil, changes[0].failure(fmt.Errorf("replacing a file atomically on this system: %w", errors.ErrUnsupported))
}
