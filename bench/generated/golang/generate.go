// Package golang is written by go generate, for the benchmarks.
package golang

//go:generate go run -C ../../.. ./cmd/pcgrepl compile -g go -o bench/generated/golang/parser.go
