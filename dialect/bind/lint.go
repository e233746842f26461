package bind

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/dialect/internal/isc"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Warnings about text that has the right shape, but that BIND would refuse or misread.

// clauses continue a statement, and often start a line of it.
var clauses = []string{
	"port", "key", "keys", "tls", "http", "dscp", "allow", "versions",
	"size", "suffix", "read-only", "except-from", "policy", "log",
	"break-dnssec", "max-policy-ttl", "min-ns-dots", "min-update-interval",
	"qname-wait-recurse", "recursive-only", "nsip-enable",
	"nsdname-enable", "nsip-wait-recurse", "nsdname-wait-recurse", "add-soa",
	"default-masters", "default-primaries", "in-memory", "zone-directory",
}

// checkSemicolon warns if the current value starts a line as a statement would: no deeper
// than the keyword's, and with values of its own unless it is an address.
func (r *parser) checkSemicolon(keyword isc.Token) {
	if r.tok.Kind != isc.Word || r.tok.Start == r.prev.End+1 && r.text[r.prev.End] == ' ' { // as most values are
		return
	}
	blanks, startsLine := source.Indent(r.text, r.tok.Start)
	word := r.text[r.tok.Start:r.tok.End]
	if !startsLine || source.Width(blanks) > source.Width(source.LineIndent(r.text, keyword.Start)) ||
		slices.Contains(clauses, word) {
		return
	}
	hasValues := rules.Scan(r.text, r.tok.End).Kind != ';'
	if isAddress(r.text[keyword.Start:keyword.End]) || (r.prev != keyword && hasValues && lexical.IsKeyword(word)) {
		r.Warnf(r.tok.Start, r.tok.End, "if the statement really continues, indent this line further",
			"'%s' is read as a value; is a semicolon missing before it?", word)
	}
}

// checkComma warns about a word that is addresses with commas between them.
func (r *parser) checkComma(tok isc.Token) {
	if first, _, found := strings.Cut(r.text[tok.Start:tok.End], ","); found && isAddress(first) {
		r.Warnf(tok.Start, tok.End, "separate the items of a list with ';'",
			"this is one word, since ',' does not separate addresses")
	}
}

func isAddress(word string) bool {
	host, _, _ := strings.Cut(word, "/")
	_, err := netip.ParseAddr(host)
	return err == nil
}
