// Package toml is written by go generate, for the benchmarks.
package toml

//go:generate go run -C ../../.. ./cmd/pcgrepl compile -g toml -o bench/generated/toml/parser.go
