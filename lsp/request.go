package lsp

import (
	"context"
	"errors"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

var (
	errCancelled = failure(protocol.LSPErrorCodesRequestCancelled, "the request was cancelled")
	errStale     = failure(protocol.LSPErrorCodesContentModified, "the document has changed")
)

// start runs a request beside the loop. One that is cancelled gets its reply at once.
func (s *server) start(m *jsonrpc2.Call, d *document) {
	ctx, cancel := context.WithCancelCause(d.ctx)
	s.lock.Lock()
	s.calls[m.ID()] = cancel
	s.lock.Unlock()
	type answer struct {
		result any
		err    error
	}
	answered, run := make(chan answer, 1), s.handlers[m.Method()]
	s.working.Go(func() {
		var result any
		err := safely(func() (err error) {
			result, err = run(ctx, d, m.Params())
			return err
		})
		answered <- answer{result, err}
	})
	s.working.Go(func() {
		var a answer
		select {
		case a = <-answered:
		case <-ctx.Done():
		}
		if cause := context.Cause(ctx); errors.Is(cause, errCancelled) {
			a.err = errCancelled
		} else if cause != nil {
			a.err = errStale
		}
		s.lock.Lock()
		delete(s.calls, m.ID())
		s.lock.Unlock()
		cancel(nil)
		s.reply(m.ID(), a.result, a.err)
	})
}

func (s *server) cancelCall(encoded []byte) error {
	params, err := decode[protocol.CancelParams](encoded)
	if err != nil {
		return err
	}
	var id jsonrpc2.ID
	switch given := params.ID.(type) {
	case protocol.Integer:
		id = jsonrpc2.NewNumberID(int64(given))
	case protocol.String:
		id = jsonrpc2.NewStringID(string(given))
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	if cancel := s.calls[id]; cancel != nil {
		cancel(errCancelled)
	}
	return nil
}
