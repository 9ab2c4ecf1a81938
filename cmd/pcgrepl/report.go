package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
)

// The exit statuses.
const (
	done = iota
	rejected
	wrongCall
	limitReached
	interrupted = 130
)

// exit is an error with a status of its own. If it wraps nothing, all has been said already.
type exit struct {
	status int
	error
}

func (e exit) Unwrap() error { return e.error }

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func status(err error) int {
	own, hasOwn := errors.AsType[exit](err)
	switch {
	case err == nil:
		return done
	case is[*pcg.GrammarError](err):
		return wrongCall
	case is[*pcg.LimitError](err):
		return limitReached
	case hasOwn:
		return own.status
	case errors.Is(err, context.Canceled):
		return interrupted
	case place(err) != nil, is[*pcg.PrintError](err), errors.Is(err, pcg.ErrNoText), errors.Is(err, pcg.ErrNotInteresting):
		return rejected
	}
	return wrongCall
}

// place returns the position in an error, or nil.
func place(err error) *pcg.Position {
	if e, ok := errors.AsType[*pcg.GrammarError](err); ok {
		return &e.Position
	} else if e, ok := errors.AsType[*pcg.SyntaxError](err); ok {
		return &e.Position
	} else if e, ok := errors.AsType[*pcg.AmbiguityError](err); ok {
		return &e.Position
	} else if e, ok := errors.AsType[*json.CheckError](err); ok {
		return &e.Position
	}
	return nil
}

// report writes an error, with the flag that would help, and returns the exit status.
func (s *shared) report(err error) int {
	if own, ok := errors.AsType[exit](err); err == nil || ok && own.error == nil {
		return status(err)
	}
	message, hint := err.Error(), ""
	if at := place(err); (at == nil || at.Line == 0) && !is[located](err) {
		message = "pcgrepl: " + message
	}
	if limit, ok := errors.AsType[*pcg.LimitError](err); ok && s.sets(limit) {
		hint = fmt.Sprintf("; --max-%s raises it", limit.Limit)
	} else if errors.Is(err, pcg.ErrEncoding) {
		hint = "; if the file is in a legacy code page, name it, as in --encoding windows-1252"
	} else if errors.Is(err, pcg.ErrNoRepair) {
		hint = "; no repair was found, so the rest was not read"
	} else if is[*pcg.AmbiguityError](err) {
		hint = "; parse --first, --all or --count accept that"
	}
	first, rest, _ := strings.Cut(message, "\n")
	remark(red, "%s", first+hint)
	if rest != "" {
		remark(plain, "%s", rest)
	}
	return status(err)
}

// located adds a place to an error that has none.
type located struct {
	at pcg.Position
	error
}

func (e located) Error() string { return e.at.String() + ": " + e.error.Error() }
func (e located) Unwrap() error { return e.error }

// locate puts an error about a document in its file.
func (d document) locate(err error) error {
	if at := place(err); at != nil && at.File == "" && !is[*pcg.GrammarError](err) {
		at.File, at.Line = d.file, at.Line+d.linesBefore
	} else if is[*pcg.PrintError](err) || is[*pcg.LimitError](err) && at == nil {
		where := pcg.Position{File: d.file}
		if d.linesBefore > 0 {
			where.Line, where.Column = d.linesBefore+1, 1
		}
		return located{where, err}
	}
	return err
}
