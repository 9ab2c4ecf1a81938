package engine

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
)

// Endings is the ways in which a file may be taken to end. The text before them is read once:
// each engine keeps its state from before it first looked at the ending, and goes on from there with the next.
type Endings struct {
	saved string // the file as it is
	body  int    // the length of what comes before the ending
	// choices holds the endings, the preferred one first. It is nil once one is chosen.
	choices []string
}

// NewEndings keeps so many bytes of a file, and lets each of the choices follow them.
func NewEndings(saved string, body int, choices ...string) Endings {
	e := Endings{saved: saved, body: body}
	for _, choice := range choices {
		if !slices.Contains(e.choices, choice) {
			e.choices = append(e.choices, choice)
		}
	}
	return e
}

// Undecided reports whether First has yet to choose the ending.
func (e *Endings) Undecided() bool { return len(e.choices) > 1 }

// Preferred returns the text with the first ending.
func (e *Endings) Preferred() string { return e.text(e.choices[0]) }

// likeliest is for a text that no ending makes valid. It ends in a newline if the file does, or if the grammar's texts all do.
func (e *Endings) likeliest(last charset.Set) string {
	if e.choices[0] == "" && slices.Contains(e.choices, "\n") && (strings.HasPrefix(e.saved[e.body:], "\n") || last.Len() == 1) {
		return e.text("\n")
	}
	return e.Preferred()
}

func (e *Endings) text(choice string) string {
	if strings.HasPrefix(e.saved[e.body:], choice) {
		return e.saved[:e.body+len(choice)]
	}
	return e.saved[:e.body] + choice
}

// ParseEnding is Parse for a file with the first of its endings that gives it a term.
func (r *Runner) ParseEnding(meter *budget.Meter, name string, e Endings) *Parse {
	p := r.Parse(meter, &source.File{Name: name, Text: e.Preferred()})
	if p.Endings = e; p.Undecided() && p.machine != nil {
		p.machine.MayChange(e.body)
	}
	return p
}

// decide returns the first term under the first ending that has one, or stops the run.
func (p *Parse) decide() Term {
	choices, furthest, reach := p.choices, 0, -1
	for i := 0; i < len(choices); i++ {
		if i > 0 && !p.change(choices[i]) {
			break
		}
		if t, ok := p.Next(); ok {
			p.choices = nil
			return t
		}
		if at := p.reach(); at > reach {
			furthest, reach = i, at
		}
	}
	// An ending that lets the parse go further shows the real fault, unless all that it adds is blank.
	p.choices = nil
	fault := p.faultWith(choices[0])
	if furthest > 0 {
		other := p.faultWith(choices[furthest])
		refused := len(other.Expected) == 0 && fault.Reach >= p.body // which may be anywhere in a text of the right form
		if refused || other.Reach > fault.Reach && !slices.Equal(other.Expected, fault.Expected) {
			fault = other
		}
	}
	p.file = fault.Pos.File
	budget.Abort(fault)
	return Term{}
}

// change goes on with another ending. It reports false if the parse failed without looking at the last one.
func (p *Parse) change(choice string) bool {
	text := p.text(choice)
	switch {
	case p.machine != nil:
		if !p.machine.Change(text) {
			return false
		}
	case p.session != nil:
		p.session.Change(text)
	}
	p.file, p.input, p.general = &source.File{Name: p.file.Name, Text: text}, term.Str(text), nil
	return true
}

// reach returns about how far a failed parse came.
func (p *Parse) reach() int {
	switch {
	case p.machine != nil:
		return p.machine.Reach()
	case p.session != nil:
		return p.session.Reach
	}
	return len(p.file.Text)
}

// faultWith explains the rejection under one ending.
func (p *Parse) faultWith(choice string) *source.Error {
	file := &source.File{Name: p.file.Name, Text: p.text(choice)}
	if p.machine != nil && p.file.Text == file.Text && p.machine.Unchanged() {
		return p.fault()
	}
	again := p.Parse(p.meter, file)
	if again.quiet = p.quiet; !p.quiet {
		again.Next()
	}
	return again.fault()
}
