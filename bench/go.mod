module github.com/grecs-go/grecs/bench

go 1.26.0

require (
	github.com/grecs-go/grecs v0.0.0
	github.com/pelletier/go-toml/v2 v2.4.3
)

require (
	github.com/aymanbagabas/go-udiff v0.4.2 // indirect
	github.com/bmatcuk/doublestar/v4 v4.10.7 // indirect
	github.com/google/renameio/v2 v2.0.2 // indirect
	github.com/rogpeppe/go-internal v1.16.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/tools v0.53.0 // indirect
)

replace github.com/grecs-go/grecs => ../
