package lsp

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/trivium-go/trivium/internal/read/syntax"
)

// renamable returns the name at a position, or why it cannot be renamed.
func (g *grammars) renamable(ctx context.Context, d *document, at protocol.Position) (*subject, error) {
	switch s := g.subjectAt(ctx, d, at); {
	case s == nil:
		return nil, errors.New("there is no name here")
	case s.role == syntax.Imported:
		return nil, errors.New("an import goes by the name of its file")
	case s.symbol.file == nil || s.symbol.file.inLibrary || s.mention.Name == "super" && s.name != "super":
		return nil, fmt.Errorf("%s is not defined in a file that can be changed", s.mention.Name)
	default:
		return s, nil
	}
}

func (g *grammars) prepareRename(ctx context.Context, d *document, params *protocol.PrepareRenameParams) (*protocol.Range, error) {
	s, err := g.renamable(ctx, d, params.Position)
	if err != nil {
		return nil, err
	}
	return new(s.own.rangeOf(s.mention.span())), nil
}

// rename refuses a name that would give any file another meaning.
func (g *grammars) rename(ctx context.Context, d *document, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	s, err := g.renamable(ctx, d, params.Position)
	if err != nil {
		return nil, err
	}
	name := params.NewName
	if s.role == syntax.Variable {
		name = "$" + strings.TrimPrefix(name, "$")
	}
	if bare := strings.TrimPrefix(name, "$"); !syntax.IsName(bare) || strings.Contains(name, ".") || bare != name && s.role != syntax.Variable || name == syntax.Anonymous {
		return nil, fmt.Errorf("%q is not a name", params.NewName)
	}
	edit, renamed := &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{}}, map[*file]string{}
	for _, o := range slices.Backward(s.occurrences(s.symbol, s.everywhere)) {
		if err := s.obstacleTo(name, o); err != nil {
			return nil, err
		}
		if _, begun := renamed[o.file]; !begun {
			renamed[o.file] = o.text
		}
		span := o.span()
		renamed[o.file] = renamed[o.file][:span.Start] + name + renamed[o.file][span.End:]
		edit.Changes[o.uri] = slices.Insert(edit.Changes[o.uri], 0, protocol.TextEdit{Range: o.rangeOf(span), NewText: name})
	}
	return edit, s.checkLoads(renamed)
}

func (s *subject) obstacleTo(name string, o occurrence) error {
	if len(o.Errors) > 0 {
		return fmt.Errorf("%s has a syntax error, so some of its names may be missed", path.Base(o.name))
	}
	isExtension := func(role syntax.Role) bool { return role == syntax.ExtensionName || role == syntax.ExtensionUse }
	isTaken := func(f *file) bool {
		return name != s.name && slices.ContainsFunc(f.Mentions, func(m syntax.Mention) bool {
			isLocal := m.Name == name && (s.clause != nil || s.meaning(f, m).clause != nil)
			return m.Name == name && m.Role != syntax.Imported && isExtension(m.Role) == isExtension(s.role) && (!isLocal || m.Statement == o.Statement)
		})
	}
	if isTaken(s.symbol.file) || !strings.Contains(o.Name, ".") && isTaken(o.file) {
		return fmt.Errorf("%s is already in use", name)
	}
	return nil
}

// checkLoads refuses new texts if a file that loads would then not.
func (p *project) checkLoads(texts map[*file]string) error {
	var sound []*file
	for f := range texts {
		if _, err := p.load(f); err == nil {
			sound = append(sound, f)
		}
	}
	for f, text := range texts {
		f.lines = linesOf(text)
	}
	slices.SortFunc(sound, func(a, b *file) int { return strings.Compare(a.name, b.name) })
	for _, f := range sound {
		if _, err := p.load(f); err != nil {
			first, _, _ := strings.Cut(err.Error(), "\n")
			return fmt.Errorf("with that name, %s would not load: %s", path.Base(f.name), first)
		}
	}
	return nil
}
