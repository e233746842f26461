package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/knadh/koanf/v2"
)

func TestKoanfSeesTagsAsLevels(t *testing.T) {
	name, k := filepath.Join(t.TempDir(), "t.conf"), koanf.New(".")
	if err := os.WriteFile(name,
		[]byte("server web { port 80; } server db { port 5432; } job { n 1; } job { n 2; }"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := k.Load(file(name), nil); err != nil || k.Int("server.web.port") != 80 || k.Int("server.db.port") != 5432 {
		t.Fatalf("got %v, %v", k.All(), err)
	}
	if jobs := k.Slices("job"); len(jobs) != 2 {
		t.Errorf("the blocks that have no tag became %v", k.Get("job"))
	}
}
