package mailutils

import (
	"cmp"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// compare warns about what a program does in one way before an upgrade, and in another after it.
func compare(root *tree.Node, older, newer programRelease) error {
	var found inspect.Findings
	if url := mailerOf(root); url != nil && older.isMail() && older.hasMailer() != newer.hasMailer() {
		found.Warnf(url.KeywordSpan(), code.ChangedBehavior, "check that this mailer works, or remove it",
			"mail %s runs sendmail, but %s sends through this mailer", older.version, newer.version)
	}
	if older.tlsPort == 0 {
		return found.Err()
	}
	service := older.serviceOf(root)
	after := newer.listeners(&service.Service)
	for i, before := range older.listeners(&service.Service) {
		// Any other problem has a warning of its own.
		if before.TLSMode != after[i].TLSMode && before.problem == asWritten && after[i].problem == asWritten {
			at := inspect.Last(root, "port")
			if before.server >= 0 {
				at = service.blocks[before.server]
			}
			found.Warnf(cmp.Or(at, root).KeywordSpan(), code.ChangedBehavior, "give this server a tls-mode of its own",
				"on port %d, the TLS of %s is '%s' in %s, but '%s' in %s",
				before.socket.port, older.name, before.TLSMode, older.version, after[i].TLSMode, newer.version)
		}
	}
	return found.Err()
}
