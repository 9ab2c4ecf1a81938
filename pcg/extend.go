package pcg

import (
	"fmt"
	"io/fs"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/resolve"
)

// With returns the grammar with extensions applied, each after those it requires and at most once.
// A name is looked for among [Grammar.Extensions], and then in [Options].Library.
func (g *Grammar) With(extensions ...string) (*Grammar, error) {
	extensions = append([]string(nil), extensions...)
	return attempt(func() *Grammar {
		return g.changed(func(rules *resolve.Grammar) *resolve.Grammar { return rules.With(source.Pos{}, extensions...) })
	})
}

// Register returns the grammar with the extensions in text known to it but not applied,
// for [Grammar.With], for queries, and for input that switches them on through with<>.
func (g *Grammar) Register(text string) (*Grammar, error) {
	return attempt(func() *Grammar { return g.adopt(g.textUnit(text), false) })
}

// Extend returns the grammar with every extension in text applied.
func (g *Grammar) Extend(text string) (*Grammar, error) {
	return attempt(func() *Grammar { return g.adopt(g.textUnit(text), true) })
}

// ExtendFile is [Grammar.Extend] for a file.
func (g *Grammar) ExtendFile(name string) (*Grammar, error) {
	return attempt(func() *Grammar { return g.adopt(files{opts: g.opts}.mustOpen(name), true) })
}

// ExtendFS is [Grammar.ExtendFile] for a file of fsys.
func (g *Grammar) ExtendFS(fsys fs.FS, name string) (*Grammar, error) {
	return attempt(func() *Grammar { return g.adopt(files{g.opts, fsys, fsPrefix}.mustOpen(name), true) })
}

func (g *Grammar) textUnit(text string) resolve.Unit {
	return resolve.Unit{ID: fmt.Sprint("extension ", len(g.changes)), Statements: syntax.Read(&source.File{Text: text}, true), Import: g.root.Import}
}

func (g *Grammar) adopt(unit resolve.Unit, apply bool) *Grammar {
	return g.changed(func(rules *resolve.Grammar) *resolve.Grammar {
		rules, names := rules.Register(unit)
		if len(names) == 0 {
			source.Pos{}.Refuse("there is no extension here; write the clauses inside: extension name { ... }")
		}
		if apply {
			return rules.With(source.Pos{}, names...)
		}
		return rules
	})
}

// Extensions returns the names of the extensions that the grammar knows.
func (g *Grammar) Extensions() []string { return g.rules.Extensions() }
