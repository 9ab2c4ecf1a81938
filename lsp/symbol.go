package lsp

import (
	"context"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/pcg"
)

// symbol is what a name means.
type symbol struct {
	// role is that of the mention that defines it.
	role syntax.Role
	name string
	// file is where it belongs, and nil if it is built in or unknown. clause is set for a parameter or a variable.
	file   *file
	clause *syntax.Statement
}

// mentionAt includes the end of a name, where the cursor is after typing it.
func (f *file) mentionAt(offset int) (syntax.Mention, bool) {
	for _, m := range slices.Backward(f.Mentions) {
		if m.Start <= offset && offset <= m.End {
			return m, true
		}
	}
	return syntax.Mention{}, false
}

// has reports whether the file has a mention with that role and name, outside its extensions or anywhere.
func (f *file) has(role syntax.Role, name string, anywhere bool) bool {
	return slices.ContainsFunc(f.Mentions, func(m syntax.Mention) bool { return m.Role == role && m.Name == name && (anywhere || !m.InExtension) })
}

// meaning follows the resolver's rules for a name.
func (p *project) meaning(f *file, m syntax.Mention) symbol {
	switch {
	case m.Role == syntax.Variable:
		return symbol{syntax.Variable, m.Name, f, m.Statement}
	case m.Role == syntax.Parameter || m.Role == syntax.Use && slices.Contains(m.Statement.Params, m.Name):
		return symbol{syntax.Parameter, m.Name, f, m.Statement}
	case m.Role == syntax.Imported:
		return symbol{role: syntax.Imported, file: p.imported(f, m.Statement)}
	case m.Role == syntax.ExtensionName || m.Role == syntax.ExtensionUse:
		return symbol{role: syntax.ExtensionName, name: m.Name, file: p.homeOfExtension(f, m.Name)}
	case m.Name == "super" && m.InExtension && !f.has(syntax.Head, m.Name, false):
		m.Name = m.Statement.Name
	}
	parts := strings.Split(m.Name, ".")
	for _, prefix := range parts[:len(parts)-1] {
		if f = p.imports(f)[prefix]; f == nil {
			return symbol{role: syntax.Head, name: m.Name}
		}
	}
	s := symbol{role: syntax.Head, name: parts[len(parts)-1], file: f}
	if len(parts) == 1 && m.InExtension && s.name[0] != '_' && !f.has(syntax.Head, s.name, false) {
		if root := p.rootOf(f, s.name); root != nil {
			s.file = root
		}
	}
	if !s.file.has(syntax.Head, s.name, true) {
		s.file = nil
	}
	return s
}

// rootOf returns the one known grammar that imports a file of extensions and has a rule of that name, or nil.
func (p *project) rootOf(extensions *file, name string) (root *file) {
	if slices.ContainsFunc(extensions.Statements, func(s *syntax.Statement) bool { return s.Kind == syntax.Clause }) {
		return nil
	}
	for _, f := range slices.Collect(maps.Values(p.files)) {
		if f.has(syntax.Head, name, false) && slices.Contains(slices.Collect(maps.Values(p.imports(f))), extensions) {
			if root != nil {
				return nil
			}
			root = f
		}
	}
	return root
}

func (p *project) homeOfExtension(f *file, name string) *file {
	for todo, i := []*file{f}, 0; i < len(todo); i++ {
		if todo[i].has(syntax.ExtensionName, name, true) {
			return todo[i]
		}
		imports := p.imports(todo[i])
		for _, prefix := range slices.Sorted(maps.Keys(imports)) {
			if !slices.Contains(todo, imports[prefix]) {
				todo = append(todo, imports[prefix])
			}
		}
	}
	return p.libraryFile(name + ".pcg")
}

// occurrence is a mention in a file.
type occurrence struct {
	*file
	syntax.Mention
}

// span leaves out the prefix of an imported name.
func (o occurrence) span() pcg.Span {
	if o.Role == syntax.Imported {
		return pcg.Span{Start: o.Start, End: o.End}
	}
	return pcg.Span{Start: o.Start + strings.LastIndexByte(o.Name, '.') + 1, End: o.End}
}

// occurrences returns all those of a symbol in some files.
func (p *project) occurrences(s symbol, files []*file) (all []occurrence) {
	for _, f := range files {
		for _, m := range f.Mentions {
			if (m.Name == s.name || strings.HasSuffix(m.Name, "."+s.name) || s.role == syntax.Imported) && p.meaning(f, m) == s {
				all = append(all, occurrence{f, m})
			}
		}
	}
	return all
}

// definitions returns each clause of a rule, or the first place of any other name.
func (p *project) definitions(s symbol) []occurrence {
	if s.file == nil {
		return nil
	} else if s.role == syntax.Imported {
		return []occurrence{{s.file, syntax.Mention{Role: syntax.Imported}}}
	}
	all := slices.DeleteFunc(p.occurrences(s, []*file{s.file}), func(o occurrence) bool { return o.Role != s.role })
	if s.role != syntax.Head {
		return all[:min(len(all), 1)]
	}
	return all
}

// subject is the name that a request is about.
type subject struct {
	*project
	symbol
	mention occurrence
	// everywhere holds the files in which to look for it.
	everywhere []*file
}

// subjectAt returns nil where there is no name.
func (g *grammars) subjectAt(ctx context.Context, d *document, at protocol.Position) *subject {
	p := g.project(d)
	m, ok := p.own.mentionAt(p.own.offset(at))
	if !ok || m.Name == syntax.Anonymous {
		return nil
	}
	s := &subject{project: p, mention: occurrence{p.own, m}, everywhere: p.all(ctx)}
	if prefix, _, dotted := strings.Cut(m.Name, "."); dotted && m.Role != syntax.Imported && p.own.offset(at) <= m.Start+len(prefix) {
		s.symbol = symbol{role: syntax.Imported, file: p.imports(p.own)[prefix]}
	} else {
		s.symbol = p.meaning(p.own, m)
	}
	return s
}

func locations(found []occurrence) ([]protocol.Location, error) {
	all := []protocol.Location{}
	for _, o := range found {
		u, err := o.location()
		if err != nil {
			return nil, err
		}
		all = append(all, protocol.Location{URI: u, Range: o.rangeOf(o.span())})
	}
	return all, nil
}

func (g *grammars) definition(ctx context.Context, d *document, params *protocol.DefinitionParams) ([]protocol.Location, error) {
	if s := g.subjectAt(ctx, d, params.Position); s != nil {
		return locations(s.definitions(s.symbol))
	}
	return locations(nil)
}

func (g *grammars) references(ctx context.Context, d *document, params *protocol.ReferenceParams) ([]protocol.Location, error) {
	s := g.subjectAt(ctx, d, params.Position)
	if s == nil {
		return locations(nil)
	}
	definitions := s.definitions(s.symbol)
	return locations(slices.DeleteFunc(s.occurrences(s.symbol, s.everywhere), func(o occurrence) bool {
		return o.inLibrary && o.file != s.symbol.file || !params.Context.IncludeDeclaration && slices.Contains(definitions, o)
	}))
}
