//go:build generated

package lua

// Code lets a test take the parser out.
var Code = &code
