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
	if url := mailerOf(root); url != nil && older.ignoresMailer() != newer.ignoresMailer() {
		found.Warnf(url.KeywordSpan(), code.ChangedBehavior, "check that this mailer works, or remove it",
			"mail %s runs sendmail, but %s sends through this mailer", older.version, newer.version)
	}
	if older.offersTLS() {
		compareTLS(root, older, newer, &found)
	}
	return found.Err()
}

// compareTLS warns about each server whose mode of TLS differs between the two releases.
func compareTLS(root *tree.Node, older, newer programRelease, found *inspect.Findings) {
	service := older.serviceOf(root)
	newerListeners := newer.listeners(&service.Service)

	for i, before := range older.listeners(&service.Service) {
		after := newerListeners[i]
		hasOwnWarning := before.problem != asWritten || after.problem != asWritten
		if before.TLSMode == after.TLSMode || hasOwnWarning {
			continue
		}

		at := cmp.Or(inspect.Last(root, "port"), root)
		if before.server != noServerBlock {
			at = service.blocks[before.server]
		}
		found.Warnf(at.KeywordSpan(), code.ChangedBehavior, "give this server a tls-mode of its own",
			"on port %d, the TLS of %s is '%s' in %s, but '%s' in %s",
			before.socket.port, older.name, before.TLSMode, older.version, after.TLSMode, newer.version)
	}
}
