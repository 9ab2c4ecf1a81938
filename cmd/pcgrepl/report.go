package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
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

var (
	halfSurrogate = regexp.MustCompile(`\\u[dD]([89abAB][0-9a-fA-F]{2}(\\(u[dD]?)?)?)?$`)
	wordFound     = regexp.MustCompile(`^unexpected "[A-Za-z_$]"`)
)

// isLines reports whether a document was rejected because another starts on a later line.
func (d document) isLines(err error) bool {
	e, ok := errors.AsType[*pcg.SyntaxError](err)
	if !ok || !slices.Contains(e.Expected, "end of input") || e.Offset >= len(d.text) || !strings.Contains(`{["-0123456789tfn`, d.text[e.Offset:][:1]) {
		return false
	}
	before := strings.ReplaceAll(d.text[:e.Offset], "\r", "\n")
	return !strings.Contains(strings.TrimSpace(before), "\n") && strings.HasSuffix(strings.TrimRight(before, " \t"), "\n")
}

// explain is locate, and names the cause where JSON was rejected for being one of its relatives.
func (s *shared) explain(d document, err error) error {
	e, ok := errors.AsType[*pcg.SyntaxError](err)
	if !ok || !s.isJSON() {
		return d.locate(err)
	}
	before, after := d.text[:min(e.Offset, len(d.text))], d.text[min(e.Offset, len(d.text)):]
	found := func(text string) bool { return strings.HasPrefix(e.Message, `unexpected "`+text+`"`) }
	switch {
	case d.isLines(err):
		e.Message += "; this is JSON Lines, not one document, and --lines accepts it"
	case strings.HasPrefix(e.Message, "unexpected end of input") && e.Offset <= len(d.text) && strings.TrimSpace(d.text) == "":
		e.Message = "the input is empty, and JSON needs a value"
	case strings.HasPrefix(after, "```"):
		e.Message += "; this is Markdown, so remove the fence around the JSON"
	case strings.HasPrefix(after, "NaN") || strings.HasPrefix(after, "Infinity"):
		e.Message += "; JSON has no NaN or Infinity, and --with json5 accepts them"
	case found("/"):
		e.Message += "; JSON has no comments, and --with jsonc accepts them"
	case found("'"):
		e.Message += "; JSON has no single quotes, and --with json5 accepts them"
	case (found("]") || found("}")) && (d.text == "" && !slices.Contains(e.Expected, `","`) || strings.HasSuffix(strings.TrimSpace(before), ",")):
		e.Message += "; JSON has no trailing commas, and --with jsonc accepts them"
	case halfSurrogate.MatchString(before[max(len(before)-len(`\ud800\ud`), 0):]):
		e.Message += "; half of a surrogate pair is not a character"
	case wordFound.MatchString(e.Message) && slices.Contains(e.Expected, `"\""`) && !slices.Contains(e.Expected, `"null"`):
		e.Message += "; JSON keys need quotes, and --with json5 accepts them without"
	}
	return d.locate(err)
}
