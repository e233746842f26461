package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/knadh/koanf/v2"
)

func TestKoanfSeesTagsAsLevels(t *testing.T) {
	const text = "server web { port 80; } server db { port 5432; } job { n 1; } job { n 2; }"
	name := filepath.Join(t.TempDir(), "t.conf")
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}

	settings := koanf.New(".")
	if err := settings.Load(grecsFile(name), nil); err != nil {
		t.Fatal(err)
	}

	if settings.Int("server.web.port") != 80 || settings.Int("server.db.port") != 5432 {
		t.Errorf("the blocks that have tags became %v", settings.Get("server"))
	}
	if jobs := settings.Slices("job"); len(jobs) != 2 {
		t.Errorf("the blocks that have no tag became %v", settings.Get("job"))
	}
}
