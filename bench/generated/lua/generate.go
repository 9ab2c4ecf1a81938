// Package lua is written by go generate, for the benchmarks.
package lua

//go:generate go run -C ../../.. ./cmd/pcgrepl compile -g lua -o bench/generated/lua/parser.go
