// Package typedtest compares generated parsers with the library, for tests. A test calls [Run], which builds one
// program of all its grammars, and that program calls [Compare].
package typedtest

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"github.com/trivium-go/trivium/compiled"
	"github.com/trivium-go/trivium/compiled/support"
	"github.com/trivium-go/trivium/pcg"
)

// Result is what a comparison found.
type Result struct {
	// Valid counts the texts that have one term, and Direct those of them that the generated parser read by itself.
	Valid, Direct int
	Faults        []string
}

var variable, conditional = regexp.MustCompile(`_\.\d+`), regexp.MustCompile(`\((pending|num|str|sym|=/=|absento) `)

// Compare reads each text by the generated parser, by the library into the same types, and by the library into a term.
// It changes the code while it runs.
func Compare[T any](l *compiled.Language[T], code *support.Code[T], limits pcg.Limits, texts []string) (r Result) {
	l = l.With(pcg.Options{Limits: limits})
	ctx, read := context.Background(), code.Read
	defer func() { code.Read = read }()
	g, err := l.Grammar()
	if err != nil {
		return Result{Faults: []string{err.Error()}}
	}
	for _, text := range texts {
		fault := func(format string, args ...any) {
			r.Faults = append(r.Faults, fmt.Sprintf("%.200q: %.600s", text, fmt.Sprintf(format, args...)))
		}
		want, wantErr := g.Parse(ctx, text)
		if _, isLimit := errors.AsType[*pcg.LimitError](wantErr); isLimit {
			continue
		}
		code.Read = nil
		converted, convertedErr := l.Parse(ctx, text)
		if read != nil {
			code.Read = func(start support.Parser, room int) T {
				tree := read(start, room)
				r.Direct++
				return tree
			}
		}
		tree, err := l.Parse(ctx, text)
		if wantErr == nil && err != nil && conditional.MatchString(want.String()) && strings.Contains(err.Error(), "only under conditions") {
			continue
		} else if fmt.Sprint(err) != fmt.Sprint(convertedErr) || fmt.Sprintf("%T %[1]v", err) != fmt.Sprintf("%T %[1]v", wantErr) {
			fault("the error is %v, by way of the library %v, and the library's own is %v", err, convertedErr, wantErr)
		}
		if err != nil || wantErr != nil {
			continue
		}
		r.Valid++
		got, err := l.ToTerm(tree)
		if err != nil || !got.Equal(want) && variable.ReplaceAllString(got.String(), "_") != variable.ReplaceAllString(want.String(), "_") {
			fault("the term is %v (%v), and the library's is %v", got, err, want)
		} else if path := difference(reflect.ValueOf(&tree), reflect.ValueOf(&converted)); path != "" {
			fault("the tree differs by way of the library at %s", path)
		}
	}
	return r
}

// difference returns the path to the first one between two trees of one term, or "".
func difference(a, b reflect.Value) string {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return map[bool]string{true: ": the types"}[a.IsValid() || b.IsValid()]
	}
	switch a.Kind() {
	case reflect.Pointer, reflect.Interface:
		return difference(a.Elem(), b.Elem())
	case reflect.Slice:
		for i := range min(a.Len(), b.Len()) {
			if path := difference(a.Index(i), b.Index(i)); path != "" {
				return fmt.Sprintf("[%d]%s", i, path)
			}
		}
		return map[bool]string{true: ": the lengths"}[a.Len() != b.Len() || a.IsNil() != b.IsNil()]
	case reflect.Struct:
		for i := 0; i < a.NumField() && a.Type() != reflect.TypeFor[pcg.Term](); i++ {
			if path := difference(a.Field(i), b.Field(i)); path != "" {
				return fmt.Sprintf(" %s.%s%s", a.Type().Name(), a.Type().Field(i).Name, path)
			}
		}
		return ""
	}
	if !a.Equal(b) {
		return fmt.Sprintf(": %v against %v", a, b)
	}
	return ""
}
