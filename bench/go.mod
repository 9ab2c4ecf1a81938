module github.com/trivium-go/trivium/bench

go 1.26.0

require (
	github.com/alecthomas/participle/v2 v2.1.4
	github.com/goccy/go-json v0.12.0
	github.com/google/go-cmp v0.7.0
	github.com/klauspost/compress v1.20.5
	github.com/pelletier/go-toml/v2 v2.4.3
	github.com/santhosh-tekuri/jsonschema/v6 v6.0.3
	github.com/stretchr/testify v1.12.1
	github.com/trivium-go/trivium v0.0.0
	github.com/yuin/gopher-lua v1.1.2
	golang.org/x/text v0.44.0
)

require (
	github.com/dlclark/regexp2/v2 v2.13.3 // indirect
	go.yaml.in/yaml/v3 v3.0.5 // indirect
)

replace github.com/trivium-go/trivium => ../
