// Package inplace replaces the content of a file, so that a reader sees all of the old or all of the new.
package inplace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Replace gives new content to a regular file that is writable and still holds the old. It follows links, and keeps the file's mode.
func Replace(name string, old, content []byte) error {
	target, err := filepath.EvalSymlinks(name)
	if err != nil {
		return err
	}
	info, err := unchanged(target, old)
	if err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(target), ".draft-*")
	if err != nil {
		return blame(name, err)
	}
	if err = fill(draft, content, info); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return blame(name, err)
}

func unchanged(name string, old []byte) (fs.FileInfo, error) {
	info, err := os.Stat(name)
	if err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is no regular file, so it cannot be written in place", name)
	}
	file, err := os.OpenFile(name, os.O_RDWR, 0) // a rename would not ask for the right to write
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	now, err := io.ReadAll(io.LimitReader(file, int64(len(old))+1))
	if err == nil && !bytes.Equal(now, old) {
		err = fmt.Errorf("%s has changed since it was read, so it was left alone", name)
	}
	return info, err
}

// fill closes the draft. The owner comes before the mode, since a new owner clears a set-user-ID bit.
func fill(draft *os.File, content []byte, like fs.FileInfo) error {
	_, err := draft.Write(content)
	keepOwner(draft, like)
	return errors.Join(err, draft.Chmod(like.Mode()), draft.Sync(), draft.Close())
}

// blame puts the user's name for the file in place of the draft's.
func blame(name string, err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: "write", Path: name, Err: failed.Err}
	}
	return err
}
