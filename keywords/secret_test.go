package keywords_test

import (
	"encoding/json"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// token is secret because it embeds a Secret.
type token struct{ keywords.Secret }

// secretFile reads its secret from the file that it names.
type secretFile struct{ keywords.Secret }

func (s *secretFile) UnmarshalGrecs(n *tree.Node) error {
	text, err := grecs.ReadFileFrom(n, n.Value().Text())
	s.Secret = keywords.NewSecret(string(text))
	return err
}

func TestMarshalNeverWritesAMask(t *testing.T) {
	text, err := grecs.Marshal(struct{ Token token }{token{keywords.NewSecret("hunter2")}})
	testenv.Check(t, err)
	testenv.Equal(t, string(text), "token hunter2;\n")
	_, err = grecs.Marshal(struct{ File secretFile }{secretFile{keywords.NewSecret("hunter2")}})
	testenv.Diagnostics(t, err, "no MarshalGrecs")
}

func TestAMaskIsNotReadBack(t *testing.T) {
	c := struct{ Token token }{token{keywords.NewSecret("hunter2")}}
	encoded, err := json.Marshal(c)
	testenv.Check(t, err)
	testenv.Diagnostics(t, json.Unmarshal(encoded, &c), "stands for a secret")
	testenv.Equal(t, c.Token.Reveal(), "hunter2")

	var warnings diag.List // in a file, *** is accepted with a warning
	loader := grecs.Loader{Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(`token "***";`), &c))
	testenv.Equal(t, c.Token.Reveal(), "***")
	testenv.Diagnostics(t, warnings, "three stars")
}

func TestEachTypeThatHoldsASecretIsHidden(t *testing.T) {
	tests := []struct{ text, want string }{
		{text: "token hunter2 x;", want: "more values"},
		{text: "tokens (a hunter2);", want: "."},
		{text: "owners hunter2 x;", want: "in a secret value|'\\*\\*\\*'"},
		{text: "file hunter2;", want: "cannot read '\\*\\*\\*': file does not exist"},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			loader := grecs.Loader{FS: fstest.MapFS{"t": {Data: []byte(tc.text)}}}
			err := loader.Load(t.Context(), "t", new(struct {
				Token  *token
				Tokens []token
				Owners map[keywords.Secret]int
				File   secretFile
			}))
			testenv.Diagnostics(t, err, tc.want)

			var printed strings.Builder
			testenv.Check(t, diag.Print(&printed, err))
			if strings.Contains(printed.String(), "hunter2") {
				t.Errorf("%s gives %s", tc.text, &printed)
			}
		})
	}
}
