// Package resolve turns statements into first-order rules. It follows imports, applies
// extensions, and expands parameters, precedence, choices and repeats.
package resolve

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// Unit is the statements of one file. Two units with one ID are the same file.
type Unit struct {
	ID string
	// LibraryName is set if the file came from the library.
	LibraryName string
	Statements  []*syntax.Statement
	// Notes says what its reader left out.
	Notes []source.Error
	// Import opens a path that is relative to this file. It is nil if there are no files.
	Import func(path string) (Unit, error)
}

// Library opens a grammar or an extension by its bare name.
type Library func(name string) (Unit, error)

// NotInLibrary is a Library's error for an unknown name.
type NotInLibrary struct {
	Name   string
	Others []string
}

func (e *NotInLibrary) Error() string {
	return "the library has no such grammar" + source.Suggest(e.Name, e.Others)
}

// module is a unit with its imports loaded. It never changes once loaded.
type module struct {
	Unit
	imports  map[string]*module
	defines  map[string]bool
	hasRules bool
	// skips is set if the file has a "skip" statement.
	skips bool
	lexer *lexer.Lexer
}

type extension struct {
	*syntax.Statement
	module *module
	// outside is set if the grammar does not import the extension's file.
	outside bool
}

// Grammar is a root file and the extensions that are known and applied. Its methods return changed copies.
type Grammar struct {
	root       *module
	library    Library
	modules    map[string]*module
	registered []*extension
	applied    []*extension
}

// Load reads the imports of root.
func Load(root Unit, library Library) *Grammar {
	g := &Grammar{library: library, modules: map[string]*module{}}
	g.root = g.load(root, nil, false)
	return g
}

func (g *Grammar) clone() *Grammar {
	return &Grammar{g.root, g.library, maps.Clone(g.modules), slices.Clip(g.registered), slices.Clip(g.applied)}
}

// maxImportDepth ends a chain of imports that never names one file twice, as through a link.
const maxImportDepth = 200

func (g *Grammar) load(unit Unit, chain []string, outside bool) *module {
	if m := g.modules[unit.ID]; m != nil {
		return m
	}
	m := &module{Unit: unit, imports: map[string]*module{}, defines: map[string]bool{}}
	chain = append(slices.Clip(chain), unit.ID)
	for _, s := range unit.Statements {
		switch {
		case s.Kind == syntax.Import:
			g.loadImport(m, s, chain, outside)
		case s.Kind == syntax.Gap:
			m.skips, m.lexer = true, cmp.Or(m.lexer, s.Lexer)
		case s.Defines():
			if strings.Contains(s.Name, ".") {
				s.Pos.Refuse("%s belongs to another grammar; only an extension can add to it", s.Name)
			}
			m.defines[s.Name], m.hasRules = true, m.hasRules || s.Kind == syntax.Clause
		}
	}
	for _, s := range unit.Statements {
		if s.Kind == syntax.Extension {
			if old := g.find(s.Name); old != nil && old.module == m {
				s.Pos.Refuse("extension %s is defined twice", s.Name)
			}
			g.registered = append(g.registered, &extension{s, m, outside})
		}
	}
	g.modules[unit.ID] = m
	return m
}

func (g *Grammar) loadImport(m *module, s *syntax.Statement, chain []string, outside bool) {
	open, prefix := g.fromLibrary, s.Prefix()
	if s.Quoted {
		open = m.Import
	}
	if open == nil {
		s.Pos.Refuse("cannot import %s: the grammar was not loaded from a file", s.Name)
	}
	unit, err := open(s.Name)
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		err = failed.Err
	}
	switch {
	case err != nil:
		s.Pos.Refuse("cannot import %s: %v", s.Name, err)
	case slices.Contains(chain, unit.ID):
		s.Pos.Refuse("import cycle: %s imports this file, directly or through others", s.Name)
	case len(chain) > maxImportDepth:
		syntax.TooLarge(s.Pos, "nesting", maxImportDepth)
	case m.imports[prefix] != nil && m.imports[prefix].ID != unit.ID:
		s.Pos.Refuse("two imports are both named %s", prefix)
	}
	m.imports[prefix] = g.load(unit, chain, outside)
}

// fromLibrary does not read a file again that is loaded already.
func (g *Grammar) fromLibrary(name string) (Unit, error) {
	for _, m := range g.modules {
		if m.LibraryName == name {
			return m.Unit, nil
		}
	}
	return g.library(name)
}

// find returns the extension of that name that was registered last.
func (g *Grammar) find(name string) *extension {
	for _, e := range slices.Backward(g.registered) {
		if e.Name == name {
			return e
		}
	}
	return nil
}

// Register makes the extensions of unit known, and returns their names.
func (g *Grammar) Register(unit Unit) (*Grammar, []string) {
	next := g.clone()
	var names []string
	for _, s := range next.load(unit, nil, true).Statements {
		if s.Kind == syntax.Extension {
			names = append(names, s.Name)
		}
	}
	return next, names
}

// With applies extensions in order, each after those it requires and at most once.
func (g *Grammar) With(at source.Pos, names ...string) *Grammar {
	next := g.clone()
	for _, name := range names {
		next.apply(at, name, nil)
	}
	return next
}

func (g *Grammar) apply(at source.Pos, name string, chain []string) {
	known := g.Extensions()
	if g.find(name) == nil {
		unit, err := g.library(name)
		if missing, ok := errors.AsType[*NotInLibrary](err); ok {
			known = append(known, missing.Others...)
		} else if err == nil {
			g.load(unit, nil, true)
		}
	}
	e := g.find(name)
	switch {
	case e == nil:
		at.Refuse("unknown extension %s%s", source.Visible(name), source.Suggest(name, known))
	case slices.Contains(chain, name):
		at.Refuse("a cycle of requires: %s", strings.Join(append(chain, name), " requires "))
	case slices.Contains(g.applied, e):
		return
	}
	for _, required := range e.Uses {
		g.apply(e.Pos, required, append(slices.Clip(chain), name))
	}
	g.applied = append(g.applied, e)
}

// Extensions returns the names of the registered extensions.
func (g *Grammar) Extensions() []string {
	var names []string
	for _, e := range g.registered {
		if !slices.Contains(names, e.Name) {
			names = append(names, e.Name)
		}
	}
	return names
}

// Statements returns those of the root file.
func (g *Grammar) Statements() []*syntax.Statement { return g.root.Statements }

// Notes returns those of all the files, the root's first.
func (g *Grammar) Notes() []source.Error {
	notes := slices.Clone(g.root.Notes)
	for _, id := range slices.Sorted(maps.Keys(g.modules)) {
		if m := g.modules[id]; m != g.root {
			notes = append(notes, m.Notes...)
		}
	}
	return notes
}

// Applied returns the applied extensions, first to last.
func (g *Grammar) Applied() []*syntax.Statement {
	var applied []*syntax.Statement
	for _, e := range g.applied {
		applied = append(applied, e.Statement)
	}
	return applied
}

// reaches reports whether m is other or imports it.
func (m *module) reaches(other *module) bool {
	for _, imported := range m.imports {
		if imported.reaches(other) {
			return true
		}
	}
	return m == other
}
