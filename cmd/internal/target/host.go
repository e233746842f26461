package target

import (
	"context"
	"errors"
	"os/exec"
	"strings"
	"time"

	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/tree"
)

// addHostChecks makes a request also run the daemon's checks of this machine.
func (t Target) addHostChecks(ctx context.Context, request *engine.Request) {
	config := t.Daemon.NewConfig()
	request.Goal, request.Into = engine.Decode, config
	request.CheckDecoded = func(root *tree.Node) error {
		return errors.Join(config.CheckHost(), t.Daemon.CheckFiles(root), t.checkInstalled(ctx))
	}
}

// checkInstalled warns if the file passes as the latest direvent, but not as the one on this machine.
func (t Target) checkInstalled(ctx context.Context) error {
	if t.Daemon.Name != "direvent" {
		return nil
	}
	release := installedDirevent(ctx)
	older, err := direvent.NewLoader(release)
	if err != nil || older.Request().Language.Name == t.Daemon.Syntax() {
		return nil //nolint:nilerr // none is installed, or none that is older and known
	}
	loader := *t.Loader
	loader.Syntax, loader.NoConcat, loader.Check = older.Syntax, older.NoConcat, older.Check
	request := loader.Request()
	request.Input = t.Input
	request.RegularOnly = true
	var warnings diag.List
	for _, d := range report.Errors(pipeline.Run(ctx, request).Diagnostics) {
		if d.Code != string(code.Unreadable) { // a pipe cannot be read again
			d.Severity, d.Code, d.Fix = diag.Warning, string(code.OlderDaemon), nil
			d.Message = "this machine has direvent " + release + ", which refuses the file: " + d.Message
			warnings = append(warnings, d)
		}
	}
	if warnings == nil {
		return nil
	}
	return warnings
}

// installedDirevent returns the release that "direvent --version" names, or "".
func installedDirevent(ctx context.Context) string {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	for _, program := range []string{"direvent", "/usr/sbin/direvent"} {
		if output, err := exec.CommandContext(ctx, program, "--version").Output(); err == nil {
			line, _, _ := strings.Cut(string(output), "\n")
			version := line[strings.LastIndexByte(line, ' ')+1:]
			return version[:min(len(version), len("5.2"))]
		}
	}
	return ""
}
