package main

import (
	"errors"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

// workspace is the grammar of -g and the statements that were typed after it. With the built-in
// JSON they form a grammar of their own that imports it, so that a user's "value" is not JSON's.
type workspace struct {
	shared
	loaded *pcg.Grammar
	typed  []string
}

const importJSON = "import json;"

func (w *workspace) base() (g *pcg.Grammar, err error) {
	if w.loaded == nil && w.isJSON() {
		opts, err := w.options()
		if err != nil {
			return nil, err
		}
		return pcg.Load(importJSON, opts)
	} else if w.loaded == nil {
		w.loaded, err = w.open(w.Grammar)
	}
	return w.loaded, err
}

// grammar returns the whole, with one more text whose queries it has.
func (w *workspace) grammar(name, text string) (*pcg.Grammar, error) {
	g, err := w.base()
	if err == nil && len(w.typed) > 0 {
		g, err = g.Append(name, strings.Join(w.typed, "\n"))
	}
	if err == nil {
		g, err = g.Append(name, text)
	}
	if err != nil {
		return nil, err
	}
	return w.adjust(g)
}

func undefined(err error) bool {
	wrong, ok := errors.AsType[*pcg.GrammarError](err)
	return ok && wrong.Undefined
}

// queries returns those of a text, each of which is known to load. They may leave out "json." if nothing else is defined.
func (w *workspace) queries(name, text string) ([]pcg.Query, error) {
	queries, err := checkedQueries(w.grammar(name, text))
	if undefined(err) && w.isJSON() && len(w.typed) == 0 {
		if g, loadErr := w.load(); loadErr == nil {
			if unqualified, otherErr := checkedQueries(g.Append(name, text)); otherErr == nil {
				return unqualified, nil
			}
		}
	}
	return queries, err
}

func checkedQueries(g *pcg.Grammar, err error) ([]pcg.Query, error) {
	if err != nil {
		return nil, err
	}
	for _, q := range g.Queries() {
		if err := q.Check(); err != nil {
			return nil, err
		}
	}
	return g.Queries(), nil
}

// current returns the grammar that commands use: the user's if it has a rule to start from, or else JSON.
func (w *workspace) current() (*pcg.Grammar, error) {
	g, err := w.grammar(promptName, "")
	if w.isJSON() && (len(w.typed) == 0 || err == nil && g.Start() == "") {
		if json, jsonErr := w.load(); jsonErr == nil || err != nil {
			return json, jsonErr
		}
	}
	return g, err
}
