// Package json is RFC 8259 as a grammar, with conveniences for Go. There is no hand-written
// scanner: json.pcg parses, prints and generates.
//
// Terms are null, true, false, numbers with every digit, strings, (arr value...) and
// (obj (key . value)...), with member order and duplicate keys kept. Broken UTF-8 and half
// a surrogate pair are errors, and are never replaced.
package json

import (
	"embed"
	"io/fs"
	"sync"

	"github.com/trivium-go/trivium/pcg"
)

//go:embed json.pcg
var files embed.FS

// Library returns json.pcg, for [pcg.Options], so that a grammar can say "import json;".
func Library() fs.FS { return files }

var grammar = sync.OnceValue(func() *pcg.Grammar {
	g, err := pcg.LoadLibrary("json", pcg.Options{Library: files})
	if err != nil {
		panic(err) // the file is embedded, and tested
	}
	return g
})

// Grammar returns the JSON grammar with the default options. For others, use [pcg.LoadLibrary].
func Grammar() *pcg.Grammar { return grammar() }
