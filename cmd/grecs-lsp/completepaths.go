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
	restOfName  = lexical.Regexp(`^(?:\\.|[^\\"'>/ \t\n])*`)
	needsEscape = lexical.Regexp(`[][*? \t"'\\]`)
	escape      = lexical.Regexp(`\\(.)`)
)

// offerPaths offers files and directories if the cursor is in the name of an include, and reports whether it is.
func (c *completion) offerPaths() bool {
	match := includeSoFar().FindStringSubmatch(c.text[source.LineStart(c.text, c.off):c.off])
	if match == nil || c.word.Kind != engine.LineComment {
		return false
	}
	quote, dir, typed := match[1], escape().ReplaceAllString(match[2], "$1"), match[3]
	c.replaced = c.rangeOf(c.off-len(typed), c.off+len(restOfName().FindString(c.text[c.off:])))
	dirs := []string{dir}
	if quote == "<" && !path.IsAbs(dir) { // only the include path is searched
		dirs = nil
	}
	for _, base := range c.Request().IncludeDirs {
		if !path.IsAbs(dir) {
			dirs = append(dirs, base+"/"+dir)
		}
	}
	for _, dir := range dirs {
		c.offerEntries(c.Path(dir+"."), typed)
	}
	return true
}

func (c *completion) offerEntries(dir, typed string) {
	entries, _ := os.ReadDir(dir) // a directory of the include path may well be missing
	for _, entry := range entries {
		name := entry.Name()
		info, err := os.Stat(dir + "/" + name)
		isHidden := strings.HasPrefix(name, ".") && !strings.HasPrefix(typed, ".")
		if err != nil || isHidden || strings.ContainsAny(name, "\r\n>") || keyOf(dir+"/"+name) == c.document.key {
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
