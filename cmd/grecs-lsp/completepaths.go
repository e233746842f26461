package main

import (
	"os"
	"path"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

var (
	// includeSoFar matches an include up to a cursor in its name: the opening quote, the directory and the rest.
	includeSoFar = lexical.Regexp(
		`^[ \t]*#include(?:_once)?[ \t]+([<"']?)((?:(?:\\.|[^\\"'>])*/)?)((?:\\.|[^\\"'>/ \t])*)$`)
	// restOfName matches the part of a file's name that follows the cursor.
	restOfName = lexical.Regexp(`^(?:\\.|[^\\"'>/ \t\n])*`)
	// needsEscape matches a character that an include would take for a glob, a quote or a separator.
	needsEscape = lexical.Regexp(`[][*? \t"'\\]`)
	// escape matches a backslash and the character that it protects.
	escape = lexical.Regexp(`\\(.)`)
)

// offerPaths offers files and directories if the cursor is in the name of an include, and reports whether it is.
func (c *completion) offerPaths() bool {
	match := includeSoFar().FindStringSubmatch(c.text[source.LineStart(c.text, c.off):c.off])
	if match == nil || c.word.Kind != engine.LineComment {
		return false
	}

	// In `#include <conf.d/ma`, these are "<", "conf.d/" and "ma".
	quote := match[1]
	dir := escape().ReplaceAllString(match[2], "$1")
	typed := match[3]
	c.replaced = c.rangeOf(c.off-len(typed), c.off+len(restOfName().FindString(c.text[c.off:])))

	// A relative name in angle brackets is looked for only in the include path.
	if quote != "<" || path.IsAbs(dir) {
		c.offerEntries(c.Path(dir+"."), typed)
	}
	if !path.IsAbs(dir) {
		for _, base := range c.Request().IncludeDirs {
			c.offerEntries(c.Path(base+"/"+dir+"."), typed)
		}
	}
	return true
}

// offerEntries offers the files and directories in dir, apart from the document
// itself. It offers hidden files only if typed, the name so far, starts with a dot.
func (c *completion) offerEntries(dir, typed string) {
	entries, _ := os.ReadDir(dir) // a directory of the include path may well be missing
	for _, entry := range entries {
		name := entry.Name()
		info, err := os.Stat(dir + "/" + name)
		isHidden := strings.HasPrefix(name, ".") && !strings.HasPrefix(typed, ".")
		cannotBeWritten := strings.ContainsAny(name, "\r\n>")
		if err != nil || isHidden || cannotBeWritten || keyOf(dir+"/"+name) == c.document.key {
			continue
		}
		item := protocol.CompletionItem{Label: name, Kind: protocol.CompletionItemKindFile}
		if info.IsDir() {
			item.Label += "/"
		}
		if info.IsDir() && c.editor.allCompletionKinds {
			item.Kind = protocol.CompletionItemKindFolder
		}
		c.offer(item, needsEscape().ReplaceAllString(item.Label, `\$0`))
	}
}
