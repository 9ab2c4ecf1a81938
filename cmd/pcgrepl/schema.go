package main

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

// readSchema reads with the extensions of --with, where they are JSON's.
func (s *shared) readSchema(ctx context.Context, name string, refs []string) (*types.Schema, error) {
	opts := types.SchemaOptions{List: listFiles, Folders: map[string]string{}}
	opts.File, opts.Pointer = splitPointer(name)
	for _, ref := range refs {
		prefix, folder, ok := strings.Cut(ref, "=")
		if !ok || prefix == "" || folder == "" {
			return nil, fmt.Errorf("--refs takes URL=DIR, not %q", ref)
		}
		opts.Folders[prefix] = folder
	}
	reader := *s
	if reader.Grammar, reader.Rule = "", ""; !s.isJSON() {
		reader.With = nil
	}
	g, err := reader.load()
	if err != nil {
		return nil, err
	}
	opts.Open = func(file string) (t pcg.Term, err error) {
		err = documents{}.eachTerm(ctx, &reader, g, file, func(_ document, parsed pcg.Term) error {
			t = parsed
			return nil
		})
		if e, ok := errors.AsType[*pcg.SyntaxError](err); ok && slices.Contains([]string{".yaml", ".yml"}, filepath.Ext(file)) {
			e.Message += "; YAML is not read, so convert the schema to JSON"
		}
		return t, err
	}
	root, err := opts.Open(opts.File)
	if err != nil {
		return nil, err
	}
	schema, err := types.NewSchema(root, opts)
	if errors.Is(err, types.ErrRemote) {
		err = fmt.Errorf("%w; --refs URL=DIR says where a copy is", err)
	}
	if err != nil {
		return nil, located{pcg.Position{File: displayName(opts.File)}, err}
	}
	return schema, nil
}

// splitPointer leaves a name whole if a file has it. A pointer may be written with the escapes of a URL, as in a $ref.
func splitPointer(name string) (file, pointer string) {
	if _, err := os.Stat(name); err == nil {
		return name, ""
	}
	file, pointer, _ = strings.Cut(name, "#")
	if plain, err := url.PathUnescape(pointer); err == nil {
		pointer = plain
	}
	return file, pointer
}

// listFiles leaves out whatever is no regular file, since opening that could wait for ever.
func listFiles(folder string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if entry.Type().IsRegular() || isRegular(filepath.Join(folder, entry.Name())) {
			names = append(names, entry.Name())
		}
	}
	return names, err
}
