// Package union shows two folders of grammars as one.
package union

import (
	"io/fs"
	"slices"
	"strings"
)

// FS holds the files of both, and those of Front where both have a name.
type FS struct{ Front, Back fs.FS }

// Open implements [fs.FS].
func (u FS) Open(name string) (fs.File, error) {
	if file, err := u.Front.Open(name); err == nil {
		return file, nil
	}
	return u.Back.Open(name)
}

// ReadDir implements [fs.ReadDirFS].
func (u FS) ReadDir(name string) ([]fs.DirEntry, error) {
	front, err := fs.ReadDir(u.Front, name)
	back, _ := fs.ReadDir(u.Back, name)
	all := slices.Concat(front, back)
	slices.SortFunc(all, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return all, err
}
