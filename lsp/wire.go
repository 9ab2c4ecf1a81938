package lsp

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"regexp"
	"strconv"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// The library's connection ends at the first message that it cannot read. So frames are cut here, and the library does the rest.

var contentLength = regexp.MustCompile(`(?i)content-length:[ \t]*([0-9]{1,9})[ \t]*\r?\n$`)

// readFrame returns the next body. It passes over anything that is no header, such as the body of a frame that had no length.
func readFrame(in *bufio.Reader) ([]byte, error) {
	const longestHeader = 1 << 10
	var line []byte
	for length := int64(-1); ; {
		part, err := in.ReadSlice('\n')
		if line = append(line[max(len(line)-longestHeader, 0):], part...); errors.Is(err, bufio.ErrBufferFull) {
			continue
		} else if err != nil {
			return nil, err
		}
		if found := contentLength.FindSubmatch(line); found != nil {
			length, _ = strconv.ParseInt(string(found[1]), 10, 64)
		} else if length >= 0 && len(bytes.TrimSpace(line)) == 0 {
			var body bytes.Buffer // it grows as the bytes come, whatever the header claims
			_, err := io.CopyN(&body, in, length)
			return body.Bytes(), err
		}
		line = line[:0]
	}
}

// frames reads on a goroutine of its own, so that a cancelled server need not wait for input. The last error goes to end.
func frames(ctx context.Context, in io.Reader) (bodies <-chan []byte, end <-chan error) {
	read, failed := make(chan []byte), make(chan error, 1)
	go func() {
		for lines := bufio.NewReader(in); ; {
			body, err := readFrame(lines)
			if err != nil {
				failed <- err
				return
			}
			select {
			case read <- body:
			case <-ctx.Done():
				return
			}
		}
	}()
	return read, failed
}

// outbox writes messages. It is safe for concurrent use.
type outbox struct{ stream jsonrpc2.Stream }

// writeOnly is what the library's stream needs for that.
type writeOnly struct{ io.Writer }

func (writeOnly) Read([]byte) (int, error) { return 0, io.EOF }
func (writeOnly) Close() error             { return nil }

func newOutbox(out io.Writer) outbox { return outbox{jsonrpc2.NewHeaderStream(writeOnly{out})} }

// send drops a message that cannot be written. The editor has gone then, and its input ends too.
func (o outbox) send(message jsonrpc2.Message) { _, _ = o.stream.Write(context.Background(), message) }

func (o outbox) reply(id jsonrpc2.ID, result any, err error) {
	var encoded []byte
	if err == nil {
		encoded, err = protocol.Marshal(result)
	}
	if _, coded := errors.AsType[*jsonrpc2.Error](err); err != nil && !coded {
		err = failure(protocol.LSPErrorCodesRequestFailed, err.Error())
	}
	o.send(jsonrpc2.NewResponse(id, encoded, err))
}

func (o outbox) notify(method string, params any) {
	if encoded, err := protocol.Marshal(params); err == nil {
		o.send(jsonrpc2.NewNotification(method, encoded))
	}
}

func (o outbox) log(err error) {
	o.notify(protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: protocol.MessageTypeError, Message: err.Error()})
}

func failure(code protocol.LSPErrorCodes, message string) error {
	return jsonrpc2.NewError(jsonrpc2.Code(code), message)
}

func decode[P any](encoded []byte) (*P, error) {
	params := new(P)
	if err := protocol.Unmarshal(encoded, params); err != nil {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error())
	}
	return params, nil
}
