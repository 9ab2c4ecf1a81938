// Package refs finds the local file that a schema's $ref means. Nothing here can reach the network.
//
// With main.json, whose $id is https://example.com/v1/main.json, a reference to https://example.com/v1/defs/part.json is,
// in this order: in the folder that the user gave for a prefix of it; the neighbour of main.json that has that $id;
// at defs/part.json beside main.json; or the neighbour that is named part.json.
package refs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// Finder finds the documents of one schema.
type Finder struct {
	// Open returns a decoded file, and List the names of the files in a folder. Without List, no file is sought.
	Open func(file string) (any, error)
	List func(folder string) ([]string, error)
	// Folders maps the start of a URL to a folder.
	Folders map[string]string

	// known holds the documents that were found, under each of their addresses.
	known []address
	ids   map[string]string // of the files that were only looked at
}

type address struct {
	*url.URL
	file string
}

// ErrRemote is the error for a URL that no local file stands for.
var ErrRemote = errors.New("$ref never reaches the network, and no local file has that $id or that name")

// URL returns the address of a local file.
func URL(file string) *url.URL {
	absolute, _ := filepath.Abs(file)
	return &url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")}
}

// Add makes a document known, so that others are sought beside it.
func (f *Finder) Add(file string, document any) {
	f.known = append(f.known, address{id(file, document), file})
}

// id returns the address that a document gives itself, or else that of its file.
func id(file string, document any) *url.URL {
	object, _ := document.(map[string]any)
	modern, _ := object["$id"].(string)
	draft4, _ := object["id"].(string)
	own, err := URL(file).Parse(cmp.Or(modern, draft4))
	if err != nil {
		return URL(file)
	}
	own.Fragment, own.RawFragment = "", ""
	return own
}

// Find returns the document at a URL, which has no fragment.
func (f *Finder) Find(location string) (any, error) {
	wanted, err := url.Parse(location)
	if err != nil || f.Open == nil {
		return nil, errors.New("$ref never reaches the network, and reads a local file only where that is allowed")
	}
	file, err := f.locate(wanted)
	if err != nil {
		return nil, err
	}
	document, err := f.Open(file)
	if err == nil {
		f.Add(file, document)
		f.known = append(f.known, address{wanted, file})
	}
	return document, err
}

func (f *Finder) locate(wanted *url.URL) (string, error) {
	// Of two prefixes of one URL, the longer sorts later.
	for _, prefix := range slices.Backward(slices.Sorted(maps.Keys(f.Folders))) {
		if rest, ok := strings.CutPrefix(wanted.String(), prefix); ok {
			return f.inFolder(f.Folders[prefix], rest)
		}
	}
	var near, folders []string
	own, err := jsonschema.FileLoader{}.ToFile(wanted.String())
	isLocal := err == nil && wanted.Host == ""
	if isLocal && (f.List == nil || f.exists(own)) {
		return own, nil
	}
	for _, k := range f.known {
		if folder := filepath.Dir(k.file); !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
		if way, err := filepath.Rel(path.Dir(k.Path), wanted.Path); err == nil && k.Scheme == wanted.Scheme && k.Host == wanted.Host && k.Opaque == "" {
			near = append(near, f.spellings(filepath.Join(filepath.Dir(k.file), way))...)
		}
	}
	named := slices.Clone(near)
	for _, folder := range folders {
		named = append(named, f.spellings(filepath.Join(folder, path.Base(wanted.Path)))...)
	}
	hasID := func(file string) bool { return f.idOf(file) == wanted.String() }
	if i := slices.IndexFunc(named, hasID); i >= 0 {
		return named[i], nil
	}
	for _, folder := range folders {
		if files := f.neighbours(folder); slices.ContainsFunc(files, hasID) {
			return files[slices.IndexFunc(files, hasID)], nil
		}
	}
	// A document that refers to a namesake on another host does not mean itself.
	named = slices.DeleteFunc(named, func(file string) bool {
		return !slices.Contains(near, file) && slices.ContainsFunc(f.known, func(k address) bool { return k.file == file && !sameSite(k.URL, wanted) })
	})
	switch {
	case isLocal && len(near) == 0:
		return own, nil // for the error of opening it
	case len(named) > 0:
		return named[0], nil
	}
	return "", ErrRemote
}

// sameSite reports whether two hosts differ at most in their first label, as www.example.com and json.example.com do.
func sameSite(a, b *url.URL) bool {
	site := func(u *url.URL) []string {
		labels := strings.Split(u.Hostname(), ".")
		return labels[max(len(labels)-2, 0):]
	}
	return slices.Equal(site(a), site(b))
}

func (f *Finder) inFolder(folder, rest string) (string, error) {
	rest, err := url.PathUnescape(strings.TrimPrefix(rest, "/"))
	if err != nil || rest != "" && !filepath.IsLocal(rest) {
		return "", fmt.Errorf("that leads out of %s", folder)
	}
	file := filepath.Join(folder, rest)
	return append(f.spellings(file), file)[0], nil
}

// spellings returns the file, with or without .json after its name, if it exists.
func (f *Finder) spellings(file string) []string {
	return slices.DeleteFunc([]string{file, file + ".json"}, func(file string) bool { return !f.exists(file) })
}

func (f *Finder) exists(file string) bool {
	if f.List == nil {
		return false
	}
	names, _ := f.List(filepath.Dir(file))
	return slices.Contains(names, filepath.Base(file))
}

func (f *Finder) neighbours(folder string) (files []string) {
	if f.List == nil {
		return nil
	}
	names, _ := f.List(folder)
	for _, name := range slices.Sorted(slices.Values(names)) {
		if strings.HasPrefix(filepath.Ext(name), ".json") {
			files = append(files, filepath.Join(folder, name))
		}
	}
	return files
}

// idOf returns "" for a file that is no JSON, since a folder may hold anything.
func (f *Finder) idOf(file string) string {
	if _, seen := f.ids[file]; !seen {
		if f.ids == nil {
			f.ids = map[string]string{}
		}
		if document, err := f.Open(file); err == nil {
			f.ids[file] = id(file, document).String()
		} else {
			f.ids[file] = ""
		}
	}
	return f.ids[file]
}
