package keywords_test

import (
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

type (
	validatorWithoutNode struct{ A int }
	hookOnValue          struct{ A int }
	textOnValue          string
	marshalerOfText      int
	emptyHook            struct{}
	oneWord              struct{ Text string }
	doubledTime          time.Duration
)

func (validatorWithoutNode) ValidateGrecs() error     { return nil }
func (hookOnValue) UnmarshalGrecs(*tree.Node) error   { return nil }
func (textOnValue) UnmarshalText([]byte) error        { return nil }
func (marshalerOfText) MarshalGrecs() (string, error) { return "", nil }
func (emptyHook) UnmarshalGrecs(*tree.Node) error     { return nil }

func (w *oneWord) UnmarshalGrecs(n *tree.Node) (err error) {
	w.Text, err = keywords.ConvertNode[string](n)
	return err
}

func (d *doubledTime) UnmarshalText(text []byte) error {
	once, err := keywords.ConvertText[time.Duration](string(text))
	*d = doubledTime(2 * once)
	return err
}

// loadWithWarnings loads text into v. It returns the error, or else the warnings.
func loadWithWarnings(t *testing.T, text string, v any) error {
	t.Helper()
	testenv.Enter(t, testenv.Files{"t": text})
	var warnings diag.List
	loader := grecs.Loader{Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
	if err := loader.Load(t.Context(), "t", v); err != nil || warnings == nil {
		return err
	}
	return warnings
}

func TestAHookThatCannotWorkIsAMistakeInTheStruct(t *testing.T) {
	type clause struct {
		From oneWord `grecs:",clause"`
	}
	tests := []struct {
		name   string
		target any
		want   string
	}{
		{name: "top level", target: validatorWithoutNode{}, want: "write ValidateGrecs(*tree.Node) error"},
		{name: "element", target: struct{ B []validatorWithoutNode }{}, want: "field B: "},
		{name: "value receiver", target: struct{ B *hookOnValue }{}, want: "write func (*hookOnValue) UnmarshalGrecs"},
		{name: "text", target: struct{ B []textOnValue }{}, want: "value receiver"},
		{name: "marshaler", target: struct{ B marshalerOfText }{}, want: "MarshalGrecs() (any, error)"},
		{name: "clause", target: struct{ B clause }{}, want: "a method UnmarshalText"},
	}
	for _, test := range tests {
		if _, err := keywords.For(test.target); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.name, err, test.want)
		}
	}

	_, err := keywords.For(struct{ B emptyHook }{})
	testenv.Check(t, err)
}

func TestAListThatReplacesAnotherDrawsAWarning(t *testing.T) {
	var config struct {
		Listen []string
		Rules  []string `grecs:"allow|deny"`
		Port   int
	}
	testenv.Diagnostics(t, loadWithWarnings(t, "listen a;\nlisten b;", &config),
		`^t:2.*warning: 'listen' replaces the list at t:1.1.*listen \(A, B\);`)
	testenv.Equal(t, config.Listen, []string{"b"})
	testenv.Diagnostics(t, loadWithWarnings(t, "allow a; deny a;", &config), "names for the same list")
	testenv.Check(t, loadWithWarnings(t, "port 1; port 2; listen (); listen a; listen a;", &config))

	testenv.Write(t, testenv.Files{"u": "listen c;"})
	loader := grecs.Loader{Overrides: []string{".listen=d"}, Warn: func(d diag.Diagnostic) { t.Error(d) }}
	testenv.Check(t, loader.LoadLayers(t.Context(), &config, "t", "u"))
}

func TestHooksCanUseTheLoadersConversions(t *testing.T) {
	var config struct {
		Word oneWord
		Time doubledTime
	}
	testenv.Check(t, loadWithWarnings(t, "word a; time 90;", &config))
	testenv.Equal(t, config.Word.Text, "a")
	testenv.Equal(t, time.Duration(config.Time), 3*time.Minute)

	testenv.Diagnostics(t, loadWithWarnings(t, "word (a);\nword a b;\nword;\ntime soon;\ntime \"\";", &config),
		"^t:1.*list", "^t:2.*too many", "^t:3.*needs a value", "^t:4.6-9: time: 'soon' is not valid: 'soon' is not", "^t:5")
}

func TestAnIPNetIsReadFromAValueOrABlock(t *testing.T) {
	type config struct {
		One  net.IPNet
		Many []*net.IPNet
	}
	var short, long, again config
	testenv.Check(t, grecs.Unmarshal([]byte("one 10.0.0.0/255.0.0.0; many (::1);"), &short))
	testenv.Equal(t, short.One.String()+" "+short.Many[0].String(), "10.0.0.0/8 ::1/128")

	const block = " { ip 10.0.0.0; mask 255.0.0.0; }"
	testenv.Check(t, grecs.Unmarshal([]byte("one"+block+"many"+block+"many"+block), &long))
	testenv.Equal(t, long.One.String()+" "+long.Many[1].String(), "10.0.0.0/8 10.0.0.0/8")

	text, err := grecs.Marshal(short)
	testenv.Check(t, err)
	testenv.Check(t, grecs.Unmarshal(text, &again))
	testenv.Equal(t, again, short)
}

func TestAStatementInPlaceOfABlockGetsAdvice(t *testing.T) {
	var config struct {
		Listen net.TCPAddr
		Defacl []struct {
			Name string `grecs:",tag,required"`
			From netip.Addr
		} `grecs:",block"`
	}
	testenv.Diagnostics(t, loadWithWarnings(t, "listen :80;\ndefacl local;", &config),
		"keywords.SockAddr", `write defacl NAME \{ \.\.\. \}`)
}
