//go:build generated

package toml

// Code lets a test take the parser out.
var Code = &code
