package pcg

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/input"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/abnf"
	"github.com/trivium-go/trivium/internal/read/antlr"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/internal/resolve"
)

// Load reads a grammar in the notation. It can import from [Options].Library alone.
func Load(text string, opts Options) (*Grammar, error) {
	return attempt(func() *Grammar {
		return build(opts, resolve.Unit{ID: "text", Statements: syntax.Read(&source.File{Name: opts.Name, Text: text}, false)})
	})
}

// MustLoad is [Load] with the default options, for a grammar that is part of the program. It panics on a mistake.
func MustLoad(text string) *Grammar {
	g, err := Load(text, Options{})
	if err != nil {
		panic(err)
	}
	return g
}

// LoadABNF reads a grammar in the ABNF of RFC 5234 and RFC 7405, as pasted from an RFC.
// The term of a rule is a list of its name and its parts; docs/abnf.md has the details.
func LoadABNF(text string, opts Options) (*Grammar, error) {
	return attempt(func() *Grammar {
		unit := resolve.Unit{ID: "text.abnf"}
		unit.Statements, unit.Notes = abnf.Read(&source.File{Name: opts.Name, Text: text})
		return build(opts, unit)
	})
}

// LoadANTLR reads a combined grammar of ANTLR 4. One that needs other files takes [LoadFile] or [LoadFS].
// docs/antlr.md says what its terms are.
func LoadANTLR(text string, opts Options) (*Grammar, error) {
	return attempt(func() *Grammar {
		unit := resolve.Unit{ID: "text.g4"}
		unit.Statements, unit.Notes = antlr.Read(&source.File{Name: opts.Name, Text: text}, antlr.Options{AssumePredicates: opts.AssumePredicates})
		return build(opts, unit)
	})
}

// LoadFS reads a grammar, and the files that it imports, from fsys. A name that ends in .abnf is read as ABNF, and in .g4 as ANTLR 4.
func LoadFS(fsys fs.FS, name string, opts Options) (*Grammar, error) {
	return load(opts, files{opts, fsys, fsPrefix}, name)
}

const fsPrefix = "fs:"

// LoadFile is [LoadFS] for the files of the operating system.
func LoadFile(name string, opts Options) (*Grammar, error) {
	return load(opts, files{opts: opts}, name)
}

// LoadLibrary loads the grammar that "import name;" would, from [Options].Library.
func LoadLibrary(name string, opts Options) (*Grammar, error) {
	return attempt(func() *Grammar {
		unit, err := library(opts)(name)
		if err != nil {
			source.Pos{}.Refuse("cannot load %s: %v", source.Visible(name), err)
		}
		unit.Import = files{opts: opts}.relativeTo(".")
		return build(opts, unit)
	})
}

func load(opts Options, from files, name string) (*Grammar, error) {
	return attempt(func() *Grammar { return build(opts, from.mustOpen(name)) })
}

// files opens grammars from a file system, or from the operating system's if that is nil.
type files struct {
	opts   Options
	fsys   fs.FS
	prefix string
}

func isABNF(name string) bool { return strings.EqualFold(path.Ext(name), ".abnf") }

func (f files) mustOpen(name string) resolve.Unit {
	unit, err := f.open(name)
	if err != nil {
		budget.Abort(err)
	}
	return unit
}

func (f files) open(name string) (resolve.Unit, error) {
	written, err := f.source(name)
	if err != nil {
		return resolve.Unit{}, err
	}
	unit := resolve.Unit{ID: f.prefix + path.Clean(name), Import: f.relativeTo(name)}
	if f.fsys == nil {
		unit.ID = canonical(name)
	}
	switch {
	case isABNF(name):
		unit.Statements, unit.Notes = abnf.Read(written)
	case strings.EqualFold(path.Ext(name), ".g4"):
		beside := func(other string) (*source.File, error) { return f.source(f.beside(name, other)) }
		unit.Statements, unit.Notes = antlr.Read(written, antlr.Options{Open: beside, AssumePredicates: f.opts.AssumePredicates})
	default:
		unit.Statements = syntax.Read(written, false)
	}
	return unit, nil
}

func (f files) source(name string) (*source.File, error) {
	var file io.ReadCloser
	var err error
	if f.fsys != nil {
		file, err = f.fsys.Open(path.Clean(name))
	} else {
		file, err = os.Open(name)
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	written := &source.File{Name: name}
	return written, budget.Catch(func() { written.Text = f.read(file) })
}

// canonical gives one name to each file, however it is reached.
func canonical(name string) string {
	linked, _ := filepath.EvalSymlinks(name)
	absolute, _ := filepath.Abs(cmp.Or(linked, name))
	return absolute
}

func (f files) read(r io.Reader) string {
	meter := budget.New(context.Background(), budget.Limits{})
	text := input.ReadAll(meter, input.Lines(input.Decode(r, true)), input.Size(r))
	if f.opts.Encoding != nil && !utf8.ValidString(text) {
		text = input.ReadAll(meter, f.opts.Encoding(strings.NewReader(text)), 0)
	}
	return strings.ReplaceAll(text, "\r", "\n") // a grammar spells a carriage return as an escape, so a bare one ends a line
}

func (f files) relativeTo(importer string) func(string) (resolve.Unit, error) {
	return func(name string) (resolve.Unit, error) { return f.open(f.beside(importer, name)) }
}

// beside returns the path of a file that another names.
func (f files) beside(importer, name string) string {
	switch {
	case f.fsys != nil && path.IsAbs(importer) && path.IsAbs(name):
	case f.fsys != nil:
		return path.Join(path.Dir(importer), name)
	case !filepath.IsAbs(name):
		return filepath.Join(filepath.Dir(importer), filepath.FromSlash(name))
	}
	return name
}

func library(opts Options) resolve.Library {
	return func(name string) (resolve.Unit, error) {
		if opts.Library == nil {
			return resolve.Unit{}, errors.New("the grammar was loaded without a library")
		}
		unit, err := files{opts, opts.Library, "library:"}.open(name + ".pcg")
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrInvalid) {
			names, _ := fs.Glob(opts.Library, "*.pcg")
			for i := range names {
				names[i] = strings.TrimSuffix(names[i], ".pcg")
			}
			err = &resolve.NotInLibrary{Name: name, Others: names}
		}
		unit.LibraryName = name
		return unit, err
	}
}
