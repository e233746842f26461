package main

import (
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

const firstLine = `,"range":{"start":{"line":0,"character":0},"end":{"line":0,"character":0}}`

// raw returns the result of a request as JSON.
func (c *client) raw(method, name, more string) string {
	c.t.Helper()
	result, err := c.call("textDocument/"+method, c.params(name, "", more))
	testenv.Check(c.t, err)
	return string(result)
}

func TestAnEditorGetsOnlyWhatItSupports(t *testing.T) {
	c := startWith(t, nil, `{"capabilities":{}}`)
	c.open("t", "a { b = 1; }")
	symbols := ask[[]protocol.SymbolInformation](c, "documentSymbol", "t", "")
	testenv.Equal(t, len(symbols), 2)
	testenv.Equal(t, symbols[0].Kind, protocol.SymbolKindNamespace)
	testenv.Equal(t, *symbols[1].ContainerName+" "+symbols[1].Name, "a b")
	testenv.Equal(t, symbols[1].Location.URI, c.uri("t"))
	testenv.Equal(t, c.raw("codeAction", "t", firstLine), "[]")

	c = startWith(t, nil, strings.Replace(everything, `"isPreferredSupport":true,`, "", 1))
	c.open("t", "b = 1;")
	testenv.Equal(t, ask[[]protocol.CodeAction](c, "codeAction", "t", firstLine)[0].IsPreferred, nil)
}

func TestHoverInMarkdown(t *testing.T) {
	files := testenv.Files{".grecs.conf": "files t { schema help; }", "help": "# Not an ![image](x)\nlevel <n: number>;\n"}
	c := startWith(t, files, `{"capabilities":{"textDocument":{"hover":{"contentFormat":["markdown"]}}}}`)
	got := ask[protocol.Hover](c, "hover", "t", `,"position":`+c.open("t", "le|vel"))
	testenv.Equal(t, got.Contents.(*protocol.MarkupContent).Value,
		"```grecs\nlevel <n: number>;\n```\n"+`Not an \!\[image\](x)`)
}

func TestCodeActionsOfOnlySomeKinds(t *testing.T) {
	c := start(t, nil)
	c.open("t", "a = 1;")
	for only, want := range map[string]int{
		`"quickfix"`: 1, `"refactor","quickfix"`: 1, `""`: 1, `"source.organizeImports"`: 0, `"quickfix.other"`: 0,
	} {
		actions := ask[[]protocol.CodeAction](c, "codeAction", "t",
			firstLine+`,"context":{"diagnostics":[],"only":[`+only+`]}`)
		testenv.Equal(t, len(actions), want)
	}
}
