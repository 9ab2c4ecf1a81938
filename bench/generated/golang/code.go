//go:build generated

package golang

// Code lets a test take the parser out.
var Code = &code
