//go:build generated

package json

// Code lets a test take the parser out.
var Code = &code
