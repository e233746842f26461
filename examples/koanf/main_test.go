package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/knadh/koanf/v2"
)

func TestKoanfSeesTagsAsLevels(t *testing.T) {
	name, k := filepath.Join(t.TempDir(), "t.conf"), koanf.New(".")
	if err := os.WriteFile(name, []byte("server web { port 80; }"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := k.Load(file(name), nil); err != nil || k.Int("server.web.port") != 80 {
		t.Fatalf("got %v, %v", k.All(), err)
	}
}
