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

// clauses holds the words that continue a statement, and often start a line of it.
var clauses = []string{
	"port", "key", "keys", "tls", "http", "dscp", "allow", "versions",
	"size", "suffix", "read-only", "except-from", "policy", "log",
	"break-dnssec", "max-policy-ttl", "min-ns-dots", "min-update-interval",
	"qname-wait-recurse", "recursive-only", "nsip-enable",
	"nsdname-enable", "nsip-wait-recurse", "nsdname-wait-recurse", "add-soa",
	"default-masters", "default-primaries", "in-memory", "zone-directory",
}

// checkSemicolon warns if the current value looks like the start of another statement, as notify
// does here. keyword is the first token of the current statement.
//
//	recursion no
//	notify yes;
func (p *parser) checkSemicolon(keyword isc.Token) {
	if p.tok.Kind != isc.Word {
		return
	}
	// Most values follow a single space, which is quick to test.
	if p.tok.Start == p.prev.End+1 && p.text[p.prev.End] == ' ' {
		return
	}

	indent, startsLine := source.Indent(p.text, p.tok.Start)
	if !startsLine {
		return
	}
	word := p.text[p.tok.Start:p.tok.End]
	isIndentedFurther := source.Width(indent) > source.Width(source.LineIndent(p.text, keyword.Start))
	if isIndentedFurther || slices.Contains(clauses, word) {
		return
	}

	inAddressList := isAddress(p.text[keyword.Start:keyword.End])
	hasValues := rules.Scan(p.text, p.tok.End).Kind != ';'
	looksLikeStatement := p.prev != keyword && hasValues && lexical.IsKeyword(word)
	if inAddressList || looksLikeStatement {
		p.Warnf(p.tok.Start, p.tok.End, "if the statement really continues, indent this line further",
			"'%s' is read as a value; is a semicolon missing before it?", word)
	}
}

// checkComma warns if tok joins addresses with commas, as in 10.0.0.1,10.0.0.2.
func (p *parser) checkComma(tok isc.Token) {
	if first, _, found := strings.Cut(p.text[tok.Start:tok.End], ","); found && isAddress(first) {
		p.Warnf(tok.Start, tok.End, "separate the items of a list with ';'",
			"this is one word, since ',' does not separate addresses")
	}
}

// isAddress reports whether word is an IP address, with or without a prefix length.
func isAddress(word string) bool {
	host, _, _ := strings.Cut(word, "/")
	_, err := netip.ParseAddr(host)
	return err == nil
}
