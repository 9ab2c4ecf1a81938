// Package json is written by go generate, for the benchmarks.
package json

//go:generate go run -C ../../.. ./cmd/pcgrepl compile -g json -o bench/generated/json/parser.go
