package lsp

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/uri"

	"github.com/trivium-go/trivium/internal/base/input"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/pcg"
)

// project is the grammar files as one piece of work sees them: from the editor if they are open, and else from the disk.
type project struct {
	opts    pcg.Options
	folders []string
	// own is the document that the work is about. open and files go by name.
	own   *file
	open  map[string]*document
	files map[string]*file
}

// file is a grammar's text, and the names in it.
type file struct {
	// name is a path with slashes, or for a file of the library its name there.
	name      string
	uri       uri.URI
	inLibrary bool
	*lines
	syntax.Survey
}

func nameOf(u uri.URI) string {
	if u.IsFile() {
		return path.Clean(filepath.ToSlash(u.FsPath()))
	}
	return path.Clean(string(u))
}

func (g *grammars) project(d *document) *project {
	p := &project{opts: g.opts, folders: d.workspace.folders, open: map[string]*document{}, files: map[string]*file{}}
	for u, other := range d.workspace.documents {
		p.open[nameOf(u)] = other
	}
	p.own = p.file(nameOf(d.uri))
	return p
}

func newFile(name string, u uri.URI, text string) *file {
	// Blanks stand in for a byte-order mark, so that offsets are those of the text.
	readable := text
	if rest, marked := strings.CutPrefix(text, byteOrderMark); marked {
		readable = strings.Repeat(" ", len(byteOrderMark)) + rest
	}
	return &file{name: name, uri: u, lines: linesOf(text), Survey: syntax.SurveyOf(&source.File{Name: name, Text: readable})}
}

// file returns nil if there is none that can be read.
func (p *project) file(name string) *file {
	if _, known := p.files[name]; known {
		return p.files[name]
	}
	if d := p.open[name]; d != nil {
		p.files[name] = newFile(name, d.uri, d.text)
	} else if saved, err := os.ReadFile(filepath.FromSlash(name)); err == nil && !isForeign(name) {
		text, _ := io.ReadAll(input.Decode(bytes.NewReader(saved), true))
		p.files[name] = newFile(name, uri.File(filepath.FromSlash(name)), string(text))
	}
	return p.files[name]
}

// isForeign holds for a grammar that is not in the notation.
func isForeign(name string) bool {
	return slices.Contains([]string{".abnf", ".g4"}, strings.ToLower(path.Ext(name)))
}

func (p *project) libraryFile(name string) *file {
	key := "library:" + name
	if _, known := p.files[key]; !known && p.opts.Library != nil {
		if text, err := fs.ReadFile(p.opts.Library, name); err == nil {
			p.files[key] = newFile(name, "", string(text))
			p.files[key].inLibrary = true
		}
	}
	return p.files[key]
}

// imported returns the file of an import statement, or nil.
func (p *project) imported(from *file, s *syntax.Statement) *file {
	switch name := filepath.ToSlash(s.Name); {
	case !s.Quoted:
		return p.libraryFile(name + ".pcg")
	case from.inLibrary:
		return p.libraryFile(path.Join(path.Dir(from.name), name))
	case path.IsAbs(name):
		return p.file(path.Clean(name))
	default:
		return p.file(path.Join(path.Dir(from.name), name))
	}
}

// imports returns the files that one imports, by the prefix of their names.
func (p *project) imports(from *file) map[string]*file {
	all := map[string]*file{}
	for _, s := range from.Statements {
		if s.Kind != syntax.Import {
			continue
		}
		if f := p.imported(from, s); f != nil {
			all[s.Prefix()] = f
		}
	}
	return all
}

// all returns the open files, those that they import, and those in the editor's folders or beside the project's own.
func (p *project) all(ctx context.Context) (all []*file) {
	for name := range p.open {
		p.file(name)
	}
	add := func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") && !slices.Contains(p.folders, name) {
			return fs.SkipDir
		} else if err == nil && entry.Type().IsRegular() && filepath.Ext(name) == ".pcg" {
			p.file(filepath.ToSlash(name))
		}
		return ctx.Err()
	}
	for _, folder := range p.folders {
		_ = filepath.WalkDir(folder, add) // it only ends early if the work is cancelled
	}
	if folder := filepath.Dir(filepath.FromSlash(p.own.name)); p.own.uri.IsFile() {
		beside, _ := os.ReadDir(folder)
		for _, entry := range beside {
			_ = add(filepath.Join(folder, entry.Name()), entry, nil)
		}
	}
	for known := 0; known < len(p.files); {
		known = len(p.files)
		for _, f := range slices.Collect(maps.Values(p.files)) {
			p.imports(f)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.files)) {
		all = append(all, p.files[name])
	}
	return all
}

// Open serves the loader.
func (p *project) Open(name string) (fs.File, error) {
	if f := p.files[name]; f != nil || p.open[name] != nil {
		return openText{strings.NewReader(p.file(name).text)}, nil
	}
	return os.Open(filepath.FromSlash(name))
}

// openText is a file that only has content.
type openText struct{ io.Reader }

func (openText) Stat() (fs.FileInfo, error) { return nil, errors.ErrUnsupported }
func (openText) Close() error               { return nil }

func (p *project) load(f *file) (*pcg.Grammar, error) { return pcg.LoadFS(p, f.name, p.opts) }

// location returns a URI that an editor can open. For a file of the library, that is of a read-only copy in the user's cache.
func (f *file) location() (uri.URI, error) {
	if !f.inLibrary {
		return f.uri, nil
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	name := filepath.Join(cache, "trivium", "library", filepath.FromSlash(f.name))
	if old, err := os.ReadFile(name); err == nil && string(old) == f.text {
		return uri.File(name), nil
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return "", err
	}
	_ = os.Remove(name)
	return uri.File(name), os.WriteFile(name, []byte(f.text), 0o444)
}
