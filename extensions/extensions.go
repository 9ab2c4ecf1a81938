// Package extensions holds the stock extensions of the JSON grammar, each a file in the notation:
//
//	symbols          bare words as values and keys
//	keys             numbers and booleans as keys
//	comments         // and /* */
//	trailing-commas  [1, 2,]
//	jsonc            comments and trailing-commas
//	json5            jsonc, bare-keys, single-quotes, loose-strings, loose-numbers and unicode-spaces
//
// To convert to plain JSON, parse with an extension and print without it.
package extensions

import (
	"embed"
	"io/fs"

	"github.com/trivium-go/trivium/internal/base/union"
	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

//go:embed *.pcg
var files embed.FS

// Library returns the JSON grammar and every stock extension, for [pcg.Options].
func Library() fs.FS { return union.FS{Front: files, Back: json.Library()} }

// JSON returns the JSON grammar with the named extensions applied.
func JSON(names ...string) (*pcg.Grammar, error) {
	g, err := pcg.LoadLibrary("json", pcg.Options{Library: Library()})
	if err != nil {
		return nil, err
	}
	return g.With(names...)
}
