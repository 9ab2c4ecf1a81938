package compiled

import (
	"cmp"
	"fmt"
	"go/token"
	"io"
	"io/fs"
	"strings"

	"github.com/trivium-go/trivium/compiled/support"
	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/engine"
	"github.com/trivium-go/trivium/internal/typed/gosrc"
	"github.com/trivium-go/trivium/pcg"
)

// Source says how a grammar is loaded.
type Source struct {
	// Name is that of a file in Files or, if Files has none such, of a grammar in Library.
	Name           string
	Files, Library fs.FS
	// With holds extensions to apply. One with a dot or a slash is a file in Files.
	With []string
	// Rule, if set, is the start rule, and First is as [pcg.Grammar.First].
	Rule  string
	First bool
	// AssumePredicates is that of [pcg.Options], and Expansion that of [pcg.Limits].
	AssumePredicates bool
	Expansion        int
}

func (s Source) isFile() bool {
	if s.Files == nil {
		return false
	}
	file, err := s.Files.Open(s.Name)
	if err != nil {
		return s.Library == nil || strings.ContainsAny(s.Name, `./\`)
	}
	return file.Close() == nil
}

// load takes from the options only what cannot change a type.
func (s Source) load(opts pcg.Options) (g *pcg.Grammar, err error) {
	opts.Library, opts.Define, opts.AssumePredicates, opts.Limits.Expansion = s.Library, nil, s.AssumePredicates, s.Expansion
	if s.isFile() {
		g, err = pcg.LoadFS(s.Files, s.Name, opts)
	} else {
		g, err = pcg.LoadLibrary(s.Name, opts)
	}
	for _, name := range s.With {
		if err == nil && s.Files != nil && strings.ContainsAny(name, `./\`) {
			g, err = g.ExtendFS(s.Files, name)
		} else if err == nil {
			g, err = g.With(name)
		}
	}
	if err == nil && s.Rule != "" {
		g, err = g.Rule(s.Rule)
	}
	if err == nil && s.First {
		g = g.First()
	}
	return g, err
}

// recorder keeps each file that is opened.
type recorder struct {
	fs.FS
	texts map[string]string
}

func record(fsys fs.FS, texts map[string]string) fs.FS {
	if fsys == nil {
		return nil
	}
	return recorder{fsys, texts}
}

func (r recorder) Open(name string) (fs.File, error) {
	file, err := r.FS.Open(name)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return file, nil
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, budget.DefaultInput+1))
	if err != nil {
		return nil, err
	}
	r.texts[name] = string(text)
	return support.Files{name: {r.texts[name]}}.Open(name)
}

// Write returns the Go file for a grammar, in a package of some name. The file holds all of the grammar's own files.
// The notes say which fields are terms and which texts are left to the library, and why.
func Write(s Source, packageName string) (code []byte, notes []pcg.Finding, err error) {
	if !token.IsIdentifier(packageName) || packageName == "_" {
		return nil, nil, fmt.Errorf("%q cannot be the name of a Go package", packageName)
	}
	in := gosrc.Input{
		Package: packageName, Name: s.Name, Files: map[string]string{}, Library: map[string]string{}, With: s.With, Rule: s.Rule,
		Expansion: s.Expansion, First: s.First, AssumePredicates: s.AssumePredicates,
	}
	s.Files, s.Library = record(s.Files, in.Files), record(s.Library, in.Library)
	g, err := s.load(pcg.Options{})
	if err != nil {
		return nil, nil, err
	}
	access, notes := engine.AccessOf(g), g.Notes()
	failure := budget.Shield(func() {
		in.Start = access.Runner().Entry
		var remarks []source.Error
		code, remarks, err = gosrc.Write(in)
		for _, r := range remarks {
			at := pcg.Position{}
			if r.Pos.File != nil {
				at = pcg.PositionAt(r.Pos.File.Text, r.Pos.Offset)
				at.File = r.Pos.File.Name
			}
			notes = append(notes, pcg.Finding{Position: at, Severity: pcg.Note, Message: source.Visible(r.Message)})
		}
	})
	return code, notes, cmp.Or(access.Public(failure), err)
}
