package testenv

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/text/source"
)

// A Case is one entry of a file in testdata/conformance.
type Case struct {
	Name    string
	Basis   string // the library whose output was recorded, or "spec"
	Command []string
	Files   map[string]contents
	Stdin   string
	Env     map[string]string

	Status  int
	Stdout  *string              // exact, final newlines aside
	Matches []string             // patterns that must all match the output
	JSON    json.RawMessage      // what the output must parse to
	Stderr  []string             // patterns that must all match, ignoring case; with none, it must be empty
	After   map[string]*contents // nil means that the file must not exist
}

// contents is a string, or {"text", "encoding"}.
type contents string

func (c *contents) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(c))
	}
	var file struct{ Text, Encoding string }
	if err := json.Unmarshal(data, &file); err != nil {
		return err
	}
	switch file.Encoding {
	case "utf-16":
		*c = contents(source.UTF16LE.Encode(file.Text))
	case "latin-1":
		for _, r := range file.Text {
			*c += contents([]byte{byte(r)})
		}
	default:
		return fmt.Errorf("unknown encoding %q", file.Encoding)
	}
	return nil
}

// Cases returns the cases of one set, for a test in a command's directory.
func Cases(t *testing.T, set string) (cases []Case) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(Read(t, "../../testdata/conformance/"+set+".json")))
	decoder.DisallowUnknownFields()
	Check(t, decoder.Decode(&cases))
	return cases
}

// Conformance runs a command's cases in the named sets, from its own directory. The
// command must be on the PATH, where testscript.Main puts it.
func Conformance(t *testing.T, sets ...string) {
	t.Helper()
	dir, err := os.Getwd()
	Check(t, err)
	for _, set := range sets {
		for _, c := range Cases(t, set) {
			if c.Command[0] == filepath.Base(dir) {
				t.Run(set+"/"+c.Name, c.run)
			}
		}
	}
}

var needsM4 = regexp.MustCompile(`/(reading|many-files|releases|one-check)/`)

func (c Case) run(t *testing.T) {
	t.Parallel()
	runsM4 := slices.ContainsFunc(c.Command, regexp.MustCompile(`^(-D|--define|--m4|--preprocessor=m4)`).MatchString)
	if (runsM4 && !strings.Contains(t.Name(), "/cond/")) || needsM4.MatchString(t.Name()) {
		Need(t, "m4")
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), c.Command[0], c.Command[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = t.TempDir(), strings.NewReader(c.Stdin), &stdout, &stderr
	silent := t.TempDir() // no case depends on which releases this machine has
	Check(t, os.WriteFile(silent+"/direvent", nil, 0o700))
	Check(t, os.WriteFile(silent+"/dicod", nil, 0o700))
	cmd.Env = append(os.Environ(), "PATH="+silent+string(os.PathListSeparator)+os.Getenv("PATH"))
	for name, value := range c.Env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	for name, text := range c.Files {
		Write(t, Files{filepath.Join(cmd.Dir, name): string(text)})
	}
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		Check(t, err)
	}
	if status := cmd.ProcessState.ExitCode(); status != c.Status || (len(c.Stderr) == 0 && stderr.Len() > 0) {
		t.Fatalf("status %d, want %d; stderr:\n%s", status, c.Status, &stderr)
	}
	for _, pattern := range c.Stderr {
		unwanted, absent := strings.CutPrefix(pattern, `\A(?![\s\S]*`) // package regexp has no lookahead
		if absent {
			pattern = strings.TrimSuffix(unwanted, ")")
		}
		if regexp.MustCompile("(?im)"+pattern).Match(stderr.Bytes()) == absent {
			t.Errorf("stderr must match %s %v:\n%s", pattern, !absent, &stderr)
		}
	}
	if c.Stdout != nil {
		Equal(t, strings.TrimRight(stdout.String(), "\n"), strings.TrimRight(*c.Stdout, "\n"))
	}
	for _, pattern := range c.Matches {
		if !regexp.MustCompile("(?m)" + pattern).Match(stdout.Bytes()) {
			t.Errorf("stdout must match %s:\n%s", pattern, &stdout)
		}
	}
	if c.JSON != nil {
		var got, want any
		Check(t, errors.Join(json.Unmarshal(stdout.Bytes(), &got), json.Unmarshal(c.JSON, &want)))
		Equal(t, got, want)
	}
	for name, text := range c.After {
		path := filepath.Join(cmd.Dir, name)
		if text != nil {
			Equal(t, Read(t, path), string(*text))
		} else if _, err := os.Lstat(path); err == nil {
			t.Errorf("%s exists", name)
		}
	}
}
