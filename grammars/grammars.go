// Package grammars holds the stock grammars of real languages, each a file in the notation:
//
//	toml  TOML 1.0
//	lua   Lua 5.4
//	go    Go 1.26
//
// Each parses, prints and generates. docs/grammars.md describes their terms.
package grammars

import (
	"embed"
	"io/fs"
	"sync"

	"github.com/trivium-go/trivium/extensions"
	"github.com/trivium-go/trivium/internal/base/union"
	"github.com/trivium-go/trivium/pcg"
)

//go:embed *.pcg
var files embed.FS

// Library returns every stock grammar and extension, JSON's too, for [pcg.Options]. A grammar can then say "import lua;".
func Library() fs.FS { return union.FS{Front: files, Back: extensions.Library()} }

func stock(name string) func() *pcg.Grammar {
	return sync.OnceValue(func() *pcg.Grammar {
		g, err := pcg.LoadLibrary(name, pcg.Options{Library: Library()})
		if err != nil {
			panic(err) // the file is embedded, and tested
		}
		return g
	})
}

var toml, lua, golang = stock("toml"), stock("lua"), stock("go")

// TOML returns the grammar of TOML 1.0 with the default options. For others, use [pcg.LoadLibrary].
func TOML() *pcg.Grammar { return toml() }

// Lua returns the grammar of Lua 5.4 with the default options. For others, use [pcg.LoadLibrary].
func Lua() *pcg.Grammar { return lua() }

// Go returns the grammar of Go 1.26 with the default options. For others, use [pcg.LoadLibrary].
func Go() *pcg.Grammar { return golang() }
