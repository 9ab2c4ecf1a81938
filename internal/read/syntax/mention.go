package syntax

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
)

// Mention is a name at its place in a grammar's text.
type Mention struct {
	Start, End int
	// Name is as it is written. That of a variable has its dollar sign, and no dots.
	Name string
	Role Role
	// Statement is the innermost one around it. It is not whole if it has an error.
	Statement   *Statement
	InExtension bool
}

// Role is what a Mention does.
type Role uint8

// The roles.
const (
	noRole        Role = iota
	Head               // of a clause
	Use                // of a rule, a relation or a parameter
	Parameter          // in a head
	Variable           //
	ExtensionName      // in its own statement
	ExtensionUse       //
	Imported           // a library's name, or a path with its quotes
)

// Survey is all that can be read of a file, whatever errors it has.
type Survey struct {
	Statements []*Statement
	// Mentions is in the order of the text.
	Mentions []Mention
	Errors   []*source.Error
}

// notes gathers the mentions by offset, since the reader looks ahead and reads some statements twice.
type notes struct {
	mentions    map[int]Mention
	statement   *Statement
	inExtension bool
}

// nextStatement finds a line that starts as a statement does.
var nextStatement = lazily(`(?:;[ \t]*(?:#.*)?|\n)\r?\n[\pL_]|\n[\pL_][\pL\pN_.-]*(?:<[^=>]*>)?(?:\[.*\])?[ \t]*(?:<=>|:-)`)

// lazily keeps a pattern out of the start of every program.
func lazily(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// SurveyOf is Read that goes on, after an error, at the next line that starts a statement.
func SurveyOf(file *source.File) (s Survey) {
	n := &notes{mentions: map[int]Mention{}}
	for at := 0; at < len(file.Text); {
		var r *reader
		err, failed := errors.AsType[*source.Error](budget.Catch(func() {
			r = newReader(file, true)
			r.at, r.notes = at, n
			r.statements(false, &s.Statements)
		}))
		if !failed {
			break
		}
		if s.Errors = append(s.Errors, err); r == nil {
			break
		}
		// An error may be at the start of the next clause, as where a semicolon is missing.
		from := max(err.Pos.Offset-1, r.began+1)
		found := nextStatement().FindStringIndex(file.Text[min(from, len(file.Text)):])
		if found == nil {
			break
		}
		at = from + strings.LastIndexByte(file.Text[from:from+found[1]], '\n') + 1
	}
	for _, offset := range slices.Sorted(maps.Keys(n.mentions)) {
		s.Mentions = append(s.Mentions, n.mentions[offset])
	}
	return s
}

// mention notes the name that starts at an offset.
func (r *reader) mention(start int, name string, role Role) {
	if n := r.notes; n != nil && role != noRole {
		n.mentions[start] = Mention{start, start + len(name), name, role, n.statement, n.inExtension}
	}
}

// mentioned is name, with a note.
func (r *reader) mentioned(what string, role Role) string {
	name := r.name(what)
	r.mention(r.at-len(name), name, role)
	return name
}

var messageVariable = lazily(`\$\$|\$(?:[\pL\p{Nd}_-]*[\pL\p{Nd}_])`)

// message reads the string of an @error.
func (r *reader) message() string {
	start := r.space().Offset
	text := r.string("the message, as a string")
	if r.notes == nil {
		return text
	}
	for _, found := range messageVariable().FindAllStringIndex(r.text[start:r.at], -1) {
		if name := r.text[start+found[0] : start+found[1]]; name != "$$" {
			r.mention(start+found[0], name, Variable)
		}
	}
	return text
}
