package pcg

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/inplace"
	"github.com/trivium-go/trivium/internal/base/input"
)

// File is a text that can be changed and saved as it was found: with its encoding, its
// byte-order mark, its line ends, and the blank lines at its end.
type File struct {
	// Text is what [Grammar.ReadText] gives. Set it to change the file.
	Text string

	grammar *Grammar
	name    string
	// saved is the file's bytes, unicode those after [Options].Encoding, decoded those as UTF-8, and read the first Text.
	saved, unicode []byte
	decoded, read  string
}

// Open reads a file that is to be changed.
func (g *Grammar) Open(ctx context.Context, name string) (*File, error) {
	return withFile(name, func(r io.Reader) *File { return g.open(ctx, name, r) })
}

// OpenReader is [Grammar.Open] for a file that has no name to save it by.
func (g *Grammar) OpenReader(ctx context.Context, r io.Reader) (*File, error) {
	return attempt(func() *File { return g.open(ctx, "", r) })
}

func (g *Grammar) open(ctx context.Context, name string, r io.Reader) *File {
	meter := g.meter(ctx)
	saved := []byte(input.ReadAll(meter, r, input.Size(r)))
	text, err := g.ReadText(ctx, bytes.NewReader(saved))
	if err != nil {
		budget.Abort(err)
	}
	f := &File{Text: text, grammar: g, name: name}
	f.hold(meter, saved)
	return f
}

// hold notes the bytes of the present Text.
func (f *File) hold(meter *budget.Meter, saved []byte) {
	opts := f.grammar.opts
	if f.saved, f.unicode, f.read = saved, saved, f.Text; opts.Encoding != nil {
		f.unicode = []byte(input.ReadAll(meter, opts.Encoding(bytes.NewReader(saved)), 0))
	}
	f.decoded = input.ReadAll(meter, input.Decode(bytes.NewReader(f.unicode), !opts.Raw), int64(len(saved)))
}

// Recover is [Grammar.ReadAndRecover] for the file as it was read or last saved. Set Text to keep the repairs.
func (f *File) Recover(ctx context.Context) (Recovery, error) {
	r, err := f.grammar.ReadAndRecover(ctx, bytes.NewReader(f.saved))
	if len(r.Repairs) > 0 { // only now is it known how the grammar takes the file to end
		if f.Text == f.read {
			f.Text = r.Source
		}
		f.read = r.Source
	}
	return r, err
}

// Bytes returns the file as it would be saved. It fails if the encoding lacks a character of the text.
func (f *File) Bytes() ([]byte, error) {
	if f.Text == f.read {
		return bytes.Clone(f.saved), nil
	}
	if again, err := f.encode(f.read); err != nil || !bytes.Equal(again, f.saved) {
		return nil, errors.New("the file's encoding cannot be written back without loss")
	}
	return f.encode(f.Text)
}

func (f *File) encode(text string) ([]byte, error) {
	opts, whole := f.grammar.opts, f.decoded
	hidesCR := !opts.Raw && !f.grammar.runner().Rule.NamesCR
	if hidesCR {
		whole = strings.ReplaceAll(whole, "\r\n", "\n")
	}
	// A text that still ends as the grammar saw it gets the ending that the file has.
	ending := func(text string) string { return text[len(input.Trimmed(text)):] }
	if ending(text) == ending(f.read) {
		text = input.Trimmed(text) + ending(whole)
	}
	if hidesCR {
		text = input.LinesLike(f.decoded, text)
	}
	encoded := input.EncodeLike(f.unicode, !opts.Raw, text)
	if opts.Encoder == nil {
		return encoded, nil
	}
	encoded, err := opts.Encoder(encoded)
	if err != nil {
		return nil, fmt.Errorf("the file's encoding lacks a character of the new text: %w", err)
	}
	return encoded, nil
}

// Save writes the file back, unless its bytes are the same. A reader sees all of the old content or all of the new.
// Save follows a link, keeps the mode, and refuses a file that has changed since it was read.
func (f *File) Save() error {
	if f.name == "" {
		return errors.New("a file from a reader has no name to save it by")
	}
	content, err := f.Bytes()
	if err != nil || bytes.Equal(content, f.saved) {
		return err
	}
	if err := inplace.Replace(f.name, f.saved, content); err != nil {
		return err
	}
	return public(budget.Shield(func() { f.hold(f.grammar.meter(context.Background()), content) }))
}
