package support

import (
	"errors"
	"io/fs"
	"strings"
)

// Files holds the lines of those of a grammar. A name may lead out of the grammar's folder, as an import can.
type Files map[string][]string

// Open makes it a file system that can only be read by name.
func (files Files) Open(name string) (fs.File, error) {
	lines, ok := files[name]
	if !ok {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return file{strings.NewReader(strings.Join(lines, ""))}, nil
}

type file struct{ *strings.Reader }

func (file) Stat() (fs.FileInfo, error) { return nil, errors.ErrUnsupported }

func (file) Close() error { return nil }
