module github.com/grecs-go/grecs/examples/koanf

go 1.26.0

require (
	github.com/grecs-go/grecs v0.0.0
	github.com/knadh/koanf/v2 v2.4.1
)

require (
	github.com/bmatcuk/doublestar/v4 v4.10.7 // indirect
	github.com/go-viper/mapstructure/v2 v2.4.0 // indirect
	github.com/knadh/koanf/maps v0.1.2 // indirect
	github.com/mitchellh/copystructure v1.2.0 // indirect
	github.com/mitchellh/reflectwalk v1.0.2 // indirect
)

replace github.com/grecs-go/grecs => ../..
