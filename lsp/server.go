package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// language says what there is to say of documents. Its methods run concurrently.
type language interface {
	capabilities() protocol.ServerCapabilities
	// requests holds a handler for each method about a document.
	requests() map[string]handler
	// check calls publish with all the diagnostics so far, once or more.
	check(d *document, publish func([]protocol.Diagnostic))
	// linksDocuments reports whether a change to one, or to a .pcg file on the disk, can change what is said of another.
	linksDocuments() bool
}

// handler's result is whatever its method answers.
type handler func(ctx context.Context, d *document, params []byte) (result any, err error)

func handle[P, R any](f func(context.Context, *document, *P) (R, error)) handler {
	return func(ctx context.Context, d *document, encoded []byte) (any, error) {
		params, err := decode[P](encoded)
		if err != nil {
			return nil, err
		}
		return f(ctx, d, params)
	}
}

type stage uint8

const (
	uninitialised stage = iota
	serving
	shutDown
	exited
)

type server struct {
	outbox
	language
	// These belong to the loop.
	stage     stage
	handlers  map[string]handler
	workspace *workspace
	// canWatch means that the editor can be asked to tell of changes on the disk.
	canWatch bool

	// lock guards calls, and keeps the diagnostics of an old version from following those of a newer one.
	lock    sync.Mutex
	calls   map[jsonrpc2.ID]context.CancelCauseFunc
	working sync.WaitGroup
}

func newServer(out io.Writer, l language) *server {
	return &server{outbox: newOutbox(out), language: l, handlers: l.requests(), workspace: &workspace{}, calls: map[jsonrpc2.ID]context.CancelCauseFunc{}}
}

func (s *server) run(ctx context.Context, in io.Reader) error {
	ctx, cancel := context.WithCancel(ctx)
	defer s.working.Wait()
	defer cancel()
	for bodies, end := frames(ctx, in); ; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case err := <-end:
			if s.finishWork(); !errors.Is(err, io.EOF) {
				return err
			}
			return s.left()
		case body := <-bodies:
			was := s.stage
			if s.receive(ctx, body); s.stage == exited {
				s.stage = was
				return s.left()
			}
		}
	}
}

func (s *server) left() error {
	if s.stage != shutDown {
		return ErrNoShutdown
	}
	return nil
}

// finishWork gives what has been asked for a little time.
func (s *server) finishWork() {
	const patience = 2 * time.Second
	timer := time.AfterFunc(patience, s.workspace.cancel)
	s.working.Wait()
	timer.Stop()
}

func (s *server) receive(ctx context.Context, body []byte) {
	message, err := jsonrpc2.DecodeMessage(body)
	if err != nil {
		if _, coded := errors.AsType[*jsonrpc2.Error](err); !coded {
			err = jsonrpc2.ErrParse
		}
		s.reply(jsonrpc2.ID{}, nil, err)
		return
	}
	switch m := message.(type) {
	case *jsonrpc2.Call:
		if err := safely(func() error { return s.call(m) }); err != nil {
			s.reply(m.ID(), nil, err)
		}
	case *jsonrpc2.Notification:
		if err := safely(func() error { return s.notice(ctx, m) }); err != nil {
			s.log(fmt.Errorf("%s: %w", m.Method(), err))
		}
	}
}

// safely keeps a fault in one piece of work from ending the server.
func safely(work func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = jsonrpc2.NewError(jsonrpc2.InternalError, fmt.Sprint("unexpected panic: ", r))
		}
	}()
	return work()
}

// call replies, or sees to it that there will be a reply, unless it returns an error.
func (s *server) call(m *jsonrpc2.Call) error {
	switch method := m.Method(); {
	case method == protocol.MethodInitialize && s.stage == uninitialised:
		return s.initialise(m)
	case s.stage == uninitialised:
		return jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case method == protocol.MethodInitialize || s.stage == shutDown:
		return jsonrpc2.NewError(jsonrpc2.InvalidRequest, "it is too late for "+method)
	case method == protocol.MethodShutdown:
		s.finishWork()
		s.stage = shutDown
		s.reply(m.ID(), nil, nil)
		return nil
	case s.handlers[method] == nil:
		return jsonrpc2.NewError(jsonrpc2.MethodNotFound, "this server has no "+method)
	}
	named, err := decode[protocol.FoldingRangeParams](m.Params()) // which has a document and nothing else
	if err != nil {
		return err
	}
	d, err := s.workspace.document(named.TextDocument.URI)
	if err == nil {
		s.start(m, d)
	}
	return err
}

func (s *server) initialise(m *jsonrpc2.Call) error {
	// Only what is needed is read, so that nothing else which an editor sends can be in the way.
	type watching struct {
		Dynamic bool `json:"dynamicRegistration"`
	}
	params, err := decode[struct {
		Root    uri.URI                    `json:"rootUri"`
		Folders []protocol.WorkspaceFolder `json:"workspaceFolders"`
		Can     struct {
			Workspace struct {
				Watch watching `json:"didChangeWatchedFiles"`
			} `json:"workspace"`
		} `json:"capabilities"`
	}](m.Params())
	if err != nil {
		return err
	}
	for _, folder := range append(params.Folders, protocol.WorkspaceFolder{URI: params.Root}) {
		if folder.URI.IsFile() {
			s.workspace.folders = append(s.workspace.folders, folder.URI.FsPath())
		}
	}
	capabilities := s.capabilities()
	capabilities.TextDocumentSync = &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental), Save: protocol.Boolean(s.linksDocuments())}
	s.stage, s.canWatch = serving, params.Can.Workspace.Watch.Dynamic
	s.reply(m.ID(), &protocol.InitializeResult{Capabilities: capabilities, ServerInfo: protocol.ServerInfo{Name: "trivium"}}, nil)
	return nil
}

func (s *server) notice(ctx context.Context, m *jsonrpc2.Notification) error {
	switch method := m.Method(); {
	case method == protocol.MethodExit:
		s.stage = exited
	case s.stage != serving:
	case method == protocol.MethodCancelRequest:
		return s.cancelCall(m.Params())
	case method == protocol.MethodTextDocumentDidOpen:
		return s.opened(ctx, m.Params())
	case method == protocol.MethodTextDocumentDidChange:
		return s.changed(ctx, m.Params())
	case method == protocol.MethodTextDocumentDidClose:
		return s.closed(ctx, m.Params())
	case !s.linksDocuments():
	case method == protocol.MethodInitialized && s.canWatch:
		const watch = `{"registrations": [{"id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": {"watchers": [{"globPattern": "**/*.{pcg,abnf,g4}"}]}}]}`
		s.send(jsonrpc2.NewCall(jsonrpc2.NewStringID("watch"), protocol.MethodClientRegisterCapability, []byte(watch)))
	case method == protocol.MethodTextDocumentDidSave || method == protocol.MethodWorkspaceDidChangeWatchedFiles:
		s.replace(ctx, "", nil)
	}
	return nil
}
