package main

import (
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"
)

// conversions returns those of a named encoding to UTF-8 and back, or nil if none is needed.
func conversions(name string) (func(io.Reader) io.Reader, func([]byte) ([]byte, error), error) {
	if name == "" {
		return nil, nil, nil
	}
	legacy, _ := ianaindex.IANA.Encoding(name)
	if legacy == nil {
		legacy, _ = htmlindex.Get(name)
	}
	if legacy == nil {
		return nil, nil, fmt.Errorf("unknown encoding %q; some that work are windows-1252, latin1, koi8-r, shift_jis and utf-16le", name)
	}
	if canonical, _ := htmlindex.Name(legacy); canonical == "utf-8" {
		return nil, nil, nil
	}
	_, err := legacy.NewEncoder().String("\uFFFD")
	return func(r io.Reader) io.Reader {
		if r = legacy.NewDecoder().Reader(r); err != nil {
			return transform.NewReader(r, breaker{})
		}
		return r
	}, func(text []byte) ([]byte, error) { return legacy.NewEncoder().Bytes(text) }, nil
}

// breaker makes each replacement character a broken byte, so that what an encoding
// could not decode is refused with its position.
type breaker struct{ transform.NopResetter }

func (breaker) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		c, width := utf8.DecodeRune(src[read:])
		piece := src[read : read+width]
		switch {
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		case written+width > len(dst):
			return written, read, transform.ErrShortDst
		case c == utf8.RuneError:
			piece = []byte{0xff}
		}
		written, read = written+copy(dst[written:], piece), read+width
	}
	return written, read, nil
}
