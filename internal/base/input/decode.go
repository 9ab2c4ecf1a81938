// Package input reads files as people save them: with byte-order marks, in UTF-16, with any line ends.
package input

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/source"
)

// filter is a reader that rewrites another. It never waits for more than it must.
type filter struct {
	source io.Reader
	// convert appends to out what it can of in, and returns how much it used.
	convert func(out, in []byte, atEnd bool) ([]byte, int)
	in, out []byte
	sent    int
	filled  bool // by the last read, so a larger buffer would help
	err     error
}

func (f *filter) Read(p []byte) (int, error) {
	for f.sent == len(f.out) {
		if f.err != nil {
			return 0, f.err
		}
		const least, enough = 1 << 12, 1 << 16
		if f.filled && cap(f.in) < enough || cap(f.in)-len(f.in) <= len(f.in) {
			f.in = append(make([]byte, 0, max(2*cap(f.in), least)), f.in...)
		}
		n, err := f.source.Read(f.in[len(f.in):cap(f.in)])
		f.filled = len(f.in)+n == cap(f.in)
		f.in, f.err, f.sent = f.in[:len(f.in)+n], err, 0
		f.out, n = f.convert(f.out[:0], f.in, errors.Is(err, io.EOF))
		f.in = f.in[:copy(f.in, f.in[n:])]
	}
	n := copy(p, f.out[f.sent:])
	f.sent += n
	return n, nil
}

type encoding uint8

const (
	undecided encoding = iota
	plain
	littleEndian
	bigEndian
)

var marks = map[encoding]string{plain: "\xef\xbb\xbf", littleEndian: "\xff\xfe", bigEndian: "\xfe\xff"}

// Decode drops a byte-order mark and turns UTF-16 into UTF-8. With guess it also knows UTF-16
// that has no mark. Broken UTF-16 comes out as broken UTF-8, to be refused with its position.
func Decode(r io.Reader, guess bool) io.Reader {
	var found encoding
	return &filter{source: r, convert: func(out, in []byte, atEnd bool) ([]byte, int) {
		skipped := 0
		if found == undecided {
			if !atEnd && (len(in) < 2 || len(in) == 2 && in[0] == marks[plain][0]) {
				return out, 0
			}
			found, skipped = detect(in, guess)
		}
		if found == plain {
			return append(out, in[skipped:]...), len(in)
		}
		out, used := fromUTF16(out, in[skipped:], found, atEnd)
		return out, skipped + used
	}}
}

func detect(start []byte, guess bool) (found encoding, markLength int) {
	for e, mark := range marks {
		if bytes.HasPrefix(start, []byte(mark)) {
			return e, len(mark)
		}
	}
	const sample = 4096
	start = start[:min(len(start), sample)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// The zeros of UTF-16 fall on one side. They are few if the text is not Latin, but then it is seldom UTF-8.
	most, least := max(zeros[0], zeros[1]), min(zeros[0], zeros[1])
	switch {
	case !guess || most <= 2*least || 8*most < len(start) && utf8.Valid(start[:source.WholeCharacters(start)]):
		return plain, 0
	case zeros[0] > zeros[1]:
		return bigEndian, 0
	}
	return littleEndian, 0
}

func fromUTF16(out, in []byte, order encoding, atEnd bool) ([]byte, int) {
	unit := func(i int) rune {
		if order == bigEndian {
			return rune(in[i])<<8 | rune(in[i+1])
		}
		return rune(in[i+1])<<8 | rune(in[i])
	}
	const broken = 0xff
	i := 0
	for ; i+1 < len(in); i += 2 {
		switch c := unit(i); {
		case !utf16.IsSurrogate(c):
			out = utf8.AppendRune(out, c)
		case i+3 >= len(in) && !atEnd:
			return out, i
		case i+3 < len(in) && utf16.DecodeRune(c, unit(i+2)) != utf8.RuneError:
			out, i = utf8.AppendRune(out, utf16.DecodeRune(c, unit(i+2))), i+2
		default:
			out = append(out, broken)
		}
	}
	if atEnd && i < len(in) {
		return append(out, broken), len(in)
	}
	return out, i
}
