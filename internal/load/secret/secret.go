// Package secret keeps the values of secret keywords out of diagnostics. If password is secret, then
//
//	password hunter!2;
//
// draws the message "'***' is not allowed in an unquoted value", with no excerpt of the line.
//
// It works by position, since searching messages for a value would give away a secret that is an ordinary
// word. The ranges of a text that hold secrets are marked as hidden, so that no excerpt of their lines is
// printed, even for a message made after the load. A diagnostic within such a range is masked: it loses
// whatever it quotes of the text.
//
// The ranges come from two places. [Mark] takes them from a tree. [Masker.Scan] guesses them from the
// text itself, since a statement that has a mistake may be missing from the tree.
package secret

import (
	"iter"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Mark hides the values of the secret statements in the tree of root. Both keywords and root may be nil.
func Mark(keywords *schema.Secrets, root *ast.Node) {
	if keywords == nil || root == nil {
		return
	}

	// The values of one tree may lie in several texts, if it has layers or overrides.
	ranges := map[*source.Text][]source.Range{}
	for v := range secretValues(keywords, root) {
		text, start, end := v.Span().Bounds()
		ranges[text] = append(ranges[text], source.Range{Start: start, End: end})
	}
	for text, hidden := range ranges {
		text.Hide(hidden...)
	}
}

// Has reports whether the tree of root has a secret value.
func Has(keywords *schema.Secrets, root *ast.Node) bool {
	for range secretValues(keywords, root) {
		return true
	}
	return false
}

// Passwords yields the secret strings of a tree that may really be a password.
// Some keywords are secret only because their value could hold a password, and
// these values of theirs plainly do not:
//
//	user-db "text:///etc/dicod"
//	apop-database-file /etc/apop
//	options "base=dc=example,dc=org; tls=yes"
func Passwords(keywords *schema.Secrets, root *ast.Node) iter.Seq[ast.Value] {
	return func(yield func(ast.Value) bool) {
		for v := range secretValues(keywords, root) {
			if !mayBePassword(v.Text()) {
				continue
			}
			if !yield(v) {
				return
			}
		}
	}
}

// mayBePassword reports whether the value of a secret keyword may be a password, or hold one.
func mayBePassword(value string) bool {
	isOpenPlace := urlOrFileName().MatchString(value) && report.HidePassword(value) == value
	isOpenSettings := startsWithSetting().MatchString(value) && !passwordSetting().MatchString(value)
	return value != "" && !isOpenPlace && !isOpenSettings
}

var (
	urlOrFileName     = lexical.Regexp(`^([a-z][a-z0-9+]*://|~?/[\w.-]+/)`) // text://, /etc/ or ~/.keys/
	startsWithSetting = lexical.Regexp(`^[a-z-]{2,}=[^=]`)                  // base=x, but not the padding of base64
	passwordSetting   = lexical.Regexp(`(?i)\bpass(wd|word)?=`)             // pass=, passwd= or password=
)

// secretValues yields the strings of each secret statement below root, and every string in a secret block.
func secretValues(keywords *schema.Secrets, root *ast.Node) iter.Seq[ast.Value] {
	// walk returns false once yield has asked it to stop.
	var walk func(block *ast.Node, inSecretBlock bool, yield func(ast.Value) bool) bool
	walk = func(block *ast.Node, inSecretBlock bool, yield func(ast.Value) bool) bool {
		for n := block.Child(); n != nil; n = n.Next() {
			// Blocks has an entry for every secret keyword, which is true for a secret block.
			name := strings.ToLower(n.Keyword())
			isSecretBlock, isSecretKeyword := keywords.Blocks[name]

			for v := range n.Values().Strings {
				// Several values may be one URL that a blank in its password has split.
				isSecretValue := isSecretKeyword && (n.Values().Len() > 1 || !isOpenURL(keywords, name, v.Text()))
				if !inSecretBlock && !isSecretValue {
					continue
				}
				if !yield(v) {
					return false
				}
			}
			if !walk(n, inSecretBlock || isSecretBlock, yield) {
				return false
			}
		}
		return true
	}

	const inSecretBlock = false
	return func(yield func(ast.Value) bool) { walk(root, inSecretBlock, yield) }
}

// isOpenURL reports whether the keyword name is secret only for the
// password that its URL may have, and value is one word that has no such password.
func isOpenURL(keywords *schema.Secrets, name, value string) bool {
	if !slices.Contains(keywords.URLs, name) {
		return false
	}
	isOneWord := !strings.ContainsAny(value, " \t\n")
	return isOneWord && report.HidePassword(value) == value
}
