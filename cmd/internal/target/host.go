package target

import (
	"context"
	"os/exec"
	"slices"
	"time"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/report"
)

// checkInstalled warns if the file passes as a bare name, but not as the release on this machine.
func (t Target) checkInstalled(ctx context.Context) (warnings diag.List) {
	if t.options.Daemon != t.Name || len(t.Versions) == 1 {
		return nil
	}
	version := installedVersion(ctx, t.Name)
	if version == t.Version || !slices.Contains(t.Versions, version) {
		return nil
	}
	installed := t.again(daemon.Release{Daemon: t.Daemon, Version: version})
	for _, d := range report.Errors(pipeline.Run(ctx, installed.Request()).Diagnostics) {
		if d.Code != string(code.Unreadable) { // a pipe cannot be read again
			d.Severity, d.Code, d.Fix = diag.Warning, string(code.OlderDaemon), nil
			d.Message = "this machine has " + t.Name + " " + version + ", which refuses the file: " + d.Message
			warnings = append(warnings, d)
		}
	}
	return warnings
}

var versionNumber = lexical.Regexp(`^[^\n]* (\d+\.\d+)`)

// installedVersion returns the release that "PROGRAM --version" names, or "".
func installedVersion(ctx context.Context, program string) string {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	for _, path := range []string{program, "/usr/sbin/" + program} {
		output, _ := exec.CommandContext(ctx, path, "--version").Output() // if it fails, there is no match
		if match := versionNumber().FindSubmatch(output); match != nil {
			return string(match[1])
		}
	}
	return ""
}
