//go:build !unix || solaris || aix

package fileedit

import (
	"context"
	"errors"
	"fmt"

	"github.com/grecs-go/grecs/diag"
)

func lock(context.Context, []string) (unlock func(), err error) { return func() {}, nil }

func replaceFiles(changes []Change) (diag.List, error) {
	if len(changes) == 0 {
		return nil, nil
	}
	return nil, changes[0].failure(fmt.Errorf("replacing a file atomically on this system: %w", errors.ErrUnsupported))
}
