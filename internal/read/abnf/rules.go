package abnf

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// rule is a name, as first spelled, and its alternatives.
type rule struct {
	name         string
	at           source.Pos
	alternatives []*syntax.Body
	// defined is what stands after its "=", and nil if it has only "=/".
	defined *syntax.Body
}

// rules is those of a file.
type rules struct {
	*paste
	order  []*rule
	byName map[string]*rule
	// clashes holds the rules of a section that have two different definitions.
	clashes []*rule
}

func read(file *source.File) *rules {
	if i := source.FirstInvalid(file.Text); i >= 0 {
		fault := file.NotUTF8(i)
		fault.InGrammar = true
		budget.Abort(fault)
	}
	all := &rules{paste: newPaste(file), byName: map[string]*rule{}}
	r := &reader{file: file, text: string(all.kept)}
	for r.space(); r.rest() != ""; r.space() {
		all.add(r.definition())
	}
	return all
}

func isProse(b *syntax.Body) bool {
	return len(b.Items) == 1 && len(b.Items[0].Items) == 1 && b.Items[0].Items[0].Op == syntax.Prose && b.Items[0].Items[0].Message == nil
}

func (all *rules) add(d definition) {
	known := all.byName[strings.ToLower(d.name)]
	switch {
	case known == nil:
		known = &rule{name: d.name, at: d.at}
		all.order, all.byName[strings.ToLower(d.name)] = append(all.order, known), known
	case d.adds:
	case isProse(d.body) || known.defined != nil && all.restates(known.defined, d.body):
		return
	case known.defined != nil && isProse(known.defined): // the rule that it refers to has been pasted in
		known.alternatives = known.alternatives[1:]
	default:
		all.clash(known, d)
		return
	}
	if known.alternatives = append(known.alternatives, d.body.Items...); !d.adds {
		known.defined = d.body
	}
}

// restates reports whether a second definition says the same. An appendix may regroup the parts, and write HTTP's lists out.
func (all *rules) restates(first, second *syntax.Body) bool {
	words := func(b *syntax.Body) map[string]bool {
		found := map[string]bool{}
		b.Walk(func(inner *syntax.Body) {
			if len(inner.Items) == 0 && inner.Text != "," && inner.Text != "OWS" {
				found[strings.ToLower(inner.Text)] = true
			}
		})
		return found
	}
	return first.String() == second.String() || all.isSection && maps.Equal(words(first), words(second))
}

// clash is an error at once in a file of rules. A section may use one name for two things, and need neither.
func (all *rules) clash(known *rule, d definition) {
	line, _ := known.at.LineColumn()
	message := fmt.Sprintf(`%s is already defined, at line %d; "=/" adds to a rule`, d.name, line)
	if d.name != known.name {
		message = fmt.Sprintf("%s is already defined, as %s at line %d, and letter case does not matter; rename one", d.name, known.name, line)
	}
	if !all.isSection {
		d.at.Refuse("%s", message)
	} else if !slices.Contains(all.clashes, known) {
		all.clashes = append(all.clashes, known)
		known.alternatives = append(known.alternatives, &syntax.Body{Op: syntax.Prose, Pos: d.at, Message: []string{message}})
	}
}

func (all *rules) notes() []source.Error {
	var names []string
	for _, r := range all.clashes {
		names = append(names, r.name)
	}
	if len(names) == 0 {
		return all.paste.notes()
	}
	return append(all.paste.notes(), source.Error{Pos: all.clashes[0].at, Message: "these rules are defined in two ways, so the start rule must not reach them: " + strings.Join(names, ", ")})
}
