package pattern

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/parse/outline"
	"github.com/trivium-go/trivium/internal/read/syntax"
)

// maxLength bounds a pattern, in bytes or in parts, since its templates are walked by recursion.
const maxLength = 10_000

// patternName is what messages call the pattern.
const patternName = "pattern"

// variables are those of a pattern and its replacement.
type variables struct {
	// Names have their dollar signs, and no dots. Each $_ is a variable of its own.
	Names []string
	// repeats marks those that the pattern has more than once.
	runs, repeats []bool
}

// index returns that of a variable. Unless this use may declare it, it must be known.
func (v *variables) index(at source.Pos, name string, isRun, declares bool) int {
	i := slices.Index(v.Names, name)
	switch {
	case name == syntax.Anonymous && at.File.Name != patternName:
		at.Refuse("$_ has no value to put here")
	case name == syntax.Anonymous, i < 0 && declares:
		v.Names, v.runs, v.repeats = append(v.Names, name), append(v.runs, isRun), append(v.repeats, false)
		return len(v.Names) - 1
	case i < 0:
		at.Refuse("%s is not in the pattern%s", name, source.Suggest(name, v.Names))
	case v.runs[i] != isRun:
		at.Refuse("%s is a run in one place and one part in another; write it in one way", name)
	}
	v.repeats[i] = v.repeats[i] || at.File.Name == patternName
	return i
}

func (v *variables) isRun(t Term) bool { return t.Kind() == term.Slot && v.runs[t.Index()] }

// written is the text of a pattern, taken apart: a piece, and then each hole with the piece after it.
type written struct {
	file   *source.File
	pieces []piece
	holes  []hole
}

// piece is plain text. offset is where it starts in the file.
type piece struct {
	text   string
	offset int
}

// hole is one use of a variable.
type hole struct {
	variable int
	isRun    bool
	pos      source.Pos
	// standIn is what is read in its place, and span where that stands.
	standIn string
	span    outline.Span
}

var variablePattern = regexp.MustCompile(`\$\$|\$([A-Za-z_]\w*)(\.\.\.)?`)

func (v *variables) split(file *source.File, declares bool) written {
	if len(file.Text) > maxLength {
		file.At(maxLength).Refuse("a %s can have at most %d bytes", file.Name, maxLength)
	}
	text := strings.TrimRight(file.Text, source.Blanks)
	done := len(text) - len(strings.TrimLeft(text, source.Blanks))
	w := written{file: file, pieces: []piece{{offset: done}}}
	for _, m := range variablePattern.FindAllStringSubmatchIndex(text, -1) {
		last := &w.pieces[len(w.pieces)-1]
		if last.text, done = last.text+text[done:m[0]], m[1]; m[2] < 0 {
			last.text += "$"
			continue
		}
		at, isRun := file.At(m[0]), m[4] >= 0
		w.holes = append(w.holes, hole{variable: v.index(at, text[m[0]:m[3]], isRun, declares), isRun: isRun, pos: at})
		w.pieces = append(w.pieces, piece{offset: done})
	}
	w.pieces[len(w.pieces)-1].text += text[done:]
	return w
}

// CheckGoals refuses a variable that only one goal has. Such a slip of the pen would let every match pass.
func (v *variables) CheckGoals(goals *source.File) {
	uses := regexp.MustCompile(`"(\\.|[^"\\])*"|\$[\w-]+`).FindAllStringIndex(goals.Text, -1)
	counts := map[string]int{}
	for _, use := range uses {
		counts[goals.Text[use[0]:use[1]]]++
	}
	for _, use := range uses {
		if name := goals.Text[use[0]:use[1]]; name[0] == '$' && counts[name] == 1 && !strings.HasPrefix(name, syntax.Anonymous) && !slices.Contains(v.Names, name) {
			goals.At(use[0]).Refuse("%s is not in the pattern, and no other goal has it%s", name, source.Suggest(name, v.Names))
		}
	}
}

func isBlank(text string) bool { return strings.Trim(text, source.Blanks) == "" }

// refuse makes a fault in a text one of the pattern's, which is no input.
func refuse(err error) {
	if fault, ok := errors.AsType[*source.Error](err); ok {
		fault.InGrammar = true
	}
	budget.Abort(err)
}
