package lsp

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// document is one version of an open file.
type document struct {
	*lines
	uri     uri.URI
	version int32
	// ctx ends when the version is stale. workspace is as it was when the version came.
	ctx       context.Context
	cancel    context.CancelFunc
	workspace *workspace

	// study is what the language has worked out, of a type of its own.
	studied sync.Once
	study   any
}

// studyOf returns what a function makes of a document, and calls it once.
func studyOf[T any](d *document, study func(*document) *T) *T {
	d.studied.Do(func() { d.study = study(d) })
	return d.study.(*T)
}

// workspace is the open documents at one time. It does not change once a document has it.
type workspace struct {
	folders   []string
	documents map[uri.URI]*document
}

func (w *workspace) document(name uri.URI) (*document, error) {
	if d := w.documents[name]; d != nil {
		return d, nil
	}
	return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, "the document "+string(name)+" is not open")
}

func (w *workspace) cancel() {
	for _, d := range w.documents {
		d.cancel()
	}
}

func (s *server) opened(ctx context.Context, encoded []byte) error {
	params, err := decode[protocol.DidOpenTextDocumentParams](encoded)
	if err != nil {
		return err
	} else if params.TextDocument.URI == "" {
		return errors.New("the document has no URI")
	}
	s.replace(ctx, params.TextDocument.URI, &document{lines: linesOf(params.TextDocument.Text), version: params.TextDocument.Version})
	return nil
}

func (s *server) changed(ctx context.Context, encoded []byte) error {
	params, err := decode[protocol.DidChangeTextDocumentParams](encoded)
	if err != nil {
		return err
	}
	old, err := s.workspace.document(params.TextDocument.URI)
	if err != nil {
		return err
	}
	now := old.lines
	for _, change := range params.ContentChanges {
		switch c := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			now = linesOf(c.Text)
		case *protocol.TextDocumentContentChangePartial:
			span := now.span(c.Range)
			now = linesOf(now.text[:span.Start] + c.Text + now.text[span.End:])
		}
	}
	s.replace(ctx, old.uri, &document{lines: now, version: params.TextDocument.Version})
	return nil
}

func (s *server) closed(ctx context.Context, encoded []byte) error {
	params, err := decode[protocol.DidCloseTextDocumentParams](encoded)
	if err != nil {
		return err
	}
	s.replace(ctx, params.TextDocument.URI, nil)
	s.notify(protocol.MethodTextDocumentPublishDiagnostics, &protocol.PublishDiagnosticsParams{URI: params.TextDocument.URI, Diagnostics: []protocol.Diagnostic{}})
	return nil
}

// replace gives a name its next version, or none, and cancels all the work that this makes stale.
func (s *server) replace(ctx context.Context, name uri.URI, next *document) {
	w, fresh := &workspace{s.workspace.folders, map[uri.URI]*document{}}, map[uri.URI]*document{}
	s.lock.Lock()
	for other, d := range s.workspace.documents {
		if other != name && !s.linksDocuments() {
			w.documents[other] = d
		} else if d.cancel(); other != name {
			fresh[other] = &document{lines: d.lines, version: d.version}
		}
	}
	s.lock.Unlock()
	if next != nil {
		fresh[name] = next
	}
	for name, d := range fresh {
		if d.uri = name; s.linksDocuments() {
			d.workspace = w
		}
		d.ctx, d.cancel = context.WithCancel(ctx)
	}
	maps.Copy(w.documents, fresh)
	s.workspace = w
	for _, d := range fresh {
		s.working.Go(func() { s.checkSoon(d) })
	}
}

// checkSoon waits a moment, since keys often come in a run.
func (s *server) checkSoon(d *document) {
	const pause = 30 * time.Millisecond
	select {
	case <-d.ctx.Done():
		return
	case <-time.After(pause):
	}
	if err := safely(func() error {
		s.check(d, func(found []protocol.Diagnostic) {
			s.lock.Lock()
			defer s.lock.Unlock()
			if d.ctx.Err() == nil {
				s.notify(protocol.MethodTextDocumentPublishDiagnostics,
					&protocol.PublishDiagnosticsParams{URI: d.uri, Version: protocol.NewOptional(d.version), Diagnostics: append([]protocol.Diagnostic{}, found...)})
			}
		})
		return nil
	}); err != nil {
		s.log(err)
	}
}

func diagnostic(at protocol.Range, severity protocol.DiagnosticSeverity, message string) protocol.Diagnostic {
	return protocol.Diagnostic{Range: at, Severity: severity, Source: protocol.NewOptional("trivium"), Message: protocol.String(message)}
}
