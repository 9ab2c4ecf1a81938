package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/trivium-go/trivium/internal/read/syntax"
	"github.com/trivium-go/trivium/pcg"
)

// grammars is the language of .pcg files. Names are followed in the text alone (symbol.go), so they work in a file that does not load.
type grammars struct{ opts pcg.Options }

func (*grammars) linksDocuments() bool { return true }

func (*grammars) capabilities() protocol.ServerCapabilities {
	return protocol.ServerCapabilities{
		DefinitionProvider: protocol.Boolean(true),
		ReferencesProvider: protocol.Boolean(true),
		RenameProvider:     &protocol.RenameOptions{PrepareProvider: new(true)},
		HoverProvider:      protocol.Boolean(true),
	}
}

func (g *grammars) requests() map[string]handler {
	return map[string]handler{
		protocol.MethodTextDocumentDefinition:    handle(g.definition),
		protocol.MethodTextDocumentReferences:    handle(g.references),
		protocol.MethodTextDocumentPrepareRename: handle(g.prepareRename),
		protocol.MethodTextDocumentRename:        handle(g.rename),
		protocol.MethodTextDocumentHover:         handle(g.hover),
	}
}

// loaded is a document as a grammar.
type loaded struct {
	*pcg.Grammar
	err error
}

func (g *grammars) load(d *document) *loaded {
	return studyOf(d, func(d *document) *loaded {
		p := g.project(d)
		grammar, err := p.load(p.own)
		return &loaded{grammar, err}
	})
}

var severities = []protocol.DiagnosticSeverity{
	pcg.Mistake: protocol.DiagnosticSeverityWarning, pcg.Slow: protocol.DiagnosticSeverityInformation,
}

// check publishes the errors as soon as it has them, since vet may take a while.
func (g *grammars) check(d *document, publish func([]protocol.Diagnostic)) {
	own := g.project(d).own
	var found []protocol.Diagnostic
	for _, e := range own.Errors {
		found = append(found, diagnostic(own.rangeOf(own.wordAt(e.Pos.Offset)), protocol.DiagnosticSeverityError, e.Message))
	}
	if len(found) > 0 {
		publish(found)
		return
	}
	grammar := g.load(d)
	if grammar.err != nil {
		publish([]protocol.Diagnostic{own.errorAt(pcg.Position{}, grammar.err)})
		return
	}
	for _, q := range grammar.Queries() {
		if _, err := q.Test(d.ctx); err != nil {
			found = append(found, own.errorAt(q.Position, err))
		}
	}
	if len(found) > 0 {
		publish(found)
	}
	publish(append(found, own.vetted(d.ctx, grammar.Grammar, found)...))
}

// vetted leaves out what the queries have shown already, and the notes, which ask for no change.
func (f *file) vetted(ctx context.Context, g *pcg.Grammar, known []protocol.Diagnostic) (found []protocol.Diagnostic) {
	findings, err := g.Vet(ctx)
	for _, finding := range findings {
		if finding.Severity != pcg.Note {
			found = append(found, f.diagnosticAt(finding.Position, severities[finding.Severity], finding.Message))
		}
	}
	if err != nil {
		e := f.errorAt(pcg.Position{}, err)
		if !slices.ContainsFunc(known, func(old protocol.Diagnostic) bool { return old.Range == e.Range }) {
			found = append(found, e)
		}
	}
	return found
}

// errorAt uses the position for an error that has none of its own.
func (f *file) errorAt(at pcg.Position, err error) protocol.Diagnostic {
	message := err.Error()
	if e, ok := errors.AsType[*pcg.GrammarError](err); ok {
		at, message = e.Position, e.Message
	} else if e, ok := errors.AsType[*pcg.SyntaxError](err); ok {
		at, message = e.Position, e.Message
	}
	return f.diagnosticAt(at, protocol.DiagnosticSeverityError, message)
}

// diagnosticAt shows what is about another file at the import that leads there, or at the first.
func (f *file) diagnosticAt(at pcg.Position, severity protocol.DiagnosticSeverity, message string) protocol.Diagnostic {
	offset := f.offsetAt(at)
	if at.File != f.name && at.Line > 0 {
		imports := slices.DeleteFunc(slices.Clone(f.Mentions), func(m syntax.Mention) bool { return m.Role != syntax.Imported })
		leads := func(m syntax.Mention) bool {
			return m.Statement.Prefix() == (&syntax.Statement{Name: at.File, Quoted: true}).Prefix()
		}
		if offset, message = 0, fmt.Sprint(at, ": ", message); len(imports) > 0 {
			offset = imports[max(slices.IndexFunc(imports, leads), 0)].Start
		}
	}
	span := f.wordAt(offset)
	// What is said of a statement is about its import, or about the variable that the message starts with.
	isMeant := func(m syntax.Mention) bool {
		return m.Statement.Pos.Offset == offset && (m.Role == syntax.Imported || m.Role == syntax.Variable && strings.HasPrefix(message, m.Name+" "))
	}
	if i := slices.IndexFunc(f.Mentions, isMeant); i >= 0 {
		span = pcg.Span{Start: f.Mentions[i].Start, End: f.Mentions[i].End}
	} else if m, ok := f.mentionAt(offset); ok && m.Start == offset {
		span.End = m.End
	}
	return diagnostic(f.rangeOf(span), severity, strings.TrimSpace(message))
}
