package main

import (
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestAnEditorGetsOnlyWhatItSupports(t *testing.T) {
	t.Run("no capabilities", func(t *testing.T) {
		c := startWith(t, nil, `{"capabilities":{}}`)
		c.open("t", "a { b = 1; }")

		// The outline is a flat list, in which a symbol names its container.
		symbols := ask[[]protocol.SymbolInformation](c, "documentSymbol", "t")
		if len(symbols) != 2 {
			t.Fatalf("got %d symbols, want 2", len(symbols))
		}
		block, statement := symbols[0], symbols[1]
		testenv.Equal(t, block.Kind, protocol.SymbolKindNamespace)
		testenv.Equal(t, *statement.ContainerName, "a")
		testenv.Equal(t, statement.Name, "b")
		testenv.Equal(t, statement.Location.URI, c.uri("t"))

		testenv.Equal(t, c.raw("codeAction", "t", firstLine), "[]")
	})

	t.Run("no preferred fixes", func(t *testing.T) {
		c := startWith(t, nil, strings.Replace(usualEditor, `"isPreferredSupport":true,`, "", 1))
		c.open("t", "b = 1;")
		actions := ask[[]protocol.CodeAction](c, "codeAction", "t", firstLine)
		testenv.Equal(t, actions[0].IsPreferred, nil)
	})
}

func TestHoverInMarkdown(t *testing.T) {
	files := testenv.Files{".grecs.conf": "files t { schema help; }", "help": "# Not an ![image](x)\nlevel <n: number>;\n"}
	c := startWith(t, files, `{"capabilities":{"textDocument":{"hover":{"contentFormat":["markdown"]}}}}`)
	at := c.open("t", "le|vel")

	got := ask[protocol.Hover](c, "hover", "t", at.position())
	testenv.Equal(t, got.Contents.(*protocol.MarkupContent).Value,
		"```grecs\nlevel <n: number>;\n```\n"+`Not an \!\[image\](x)`)
}

func TestCodeActionsAreFilteredByKind(t *testing.T) {
	c := start(t, nil)
	c.open("t", "a = 1;")
	for _, test := range []struct {
		kinds       string // the items of the JSON array "only"
		wantActions int
	}{
		{kinds: `"quickfix"`, wantActions: 1},
		{kinds: `"refactor","quickfix"`, wantActions: 1},
		{kinds: `""`, wantActions: 1},
		{kinds: `"source.organizeImports"`, wantActions: 0},
		{kinds: `"quickfix.other"`, wantActions: 0},
	} {
		only := `"context":{"diagnostics":[],"only":[` + test.kinds + `]}`
		actions := ask[[]protocol.CodeAction](c, "codeAction", "t", firstLine, only)
		testenv.Equal(t, len(actions), test.wantActions, test.kinds)
	}
}
