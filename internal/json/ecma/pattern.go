// Package ecma reads the patterns of JSON Schema, which are regular expressions of ECMA-262.
//
// regexp2 gives the meaning. It backtracks, so its time is bounded. Go's regexp takes linear time, and so
// gets each match on which the two must agree: a pattern that both read, and a text with no unusual white space.
package ecma

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/dlclark/regexp2/v2"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// Pattern is a compiled pattern. It is safe for concurrent use.
type Pattern struct {
	source string
	// One of the two may be nil.
	linear    *regexp.Regexp
	backtrack *regexp2.Regexp
	asGo      bool
	// Tree returns the pattern's structure, for writing texts that match. It may hold [OpAhead] and [OpAgain].
	Tree func() *syntax.Regexp
}

// The bounds on one match by backtracking.
const (
	timeLimit  = time.Second
	stackLimit = 1 << 24
)

var (
	// marks finds the parts of a pattern that tell its dialect, and every other escape so that it is passed over.
	marks = regexp.MustCompile(`(?s)\\[pPx]\{|\\.|\[:\^?[a-z]+:\]|\[\^?\]|\(\?[-imsUP]`)
	// onlyGo matches the marks that ECMA-262 refuses, or reads as plain characters.
	onlyGo = regexp.MustCompile(`^(\\[AzQpPa]$|\\x\{|\[:|\(\?)`)
)

// Compile reads a pattern as with the flag u, or without it if it must. One in Go's own syntax keeps Go's meaning.
func Compile(source string) (*Pattern, error) {
	p, found := &Pattern{source: source}, marks.FindAllString(source, -1)
	p.linear, _ = regexp.Compile(source)
	p.Tree = sync.OnceValue(func() *syntax.Regexp {
		tree, _ := syntax.Parse(source, syntax.Perl)
		return tree
	})
	if p.linear != nil && slices.ContainsFunc(found, onlyGo.MatchString) {
		return p, nil
	}
	text, options := marks.ReplaceAllStringFunc(source, strictEscape), regexp2.ECMAScript|regexp2.Unicode
	compiled, err := regexp2.Compile(text, options, regexp2.OptionMaxBacktrackingStackSize(stackLimit))
	// Without the flag, \p{Greek} would be eight plain characters.
	if err != nil && !slices.Contains(found, `\p{`) && !slices.Contains(found, `\P{`) {
		text, options = source, regexp2.ECMAScript
		compiled, err = regexp2.Compile(text, options, regexp2.OptionMaxBacktrackingStackSize(stackLimit))
	}
	if err != nil && p.linear != nil {
		return p, nil
	} else if err != nil {
		return nil, err
	}
	p.backtrack, compiled.MatchTimeout = compiled, timeLimit
	// To Go, the bracket that ends an empty class is a member of it.
	if p.linear == nil || slices.Contains(found, "[]") || slices.Contains(found, "[^]") {
		p.linear, p.Tree = nil, sync.OnceValue(func() *syntax.Regexp { return parse(text, options) })
	}
	return p, nil
}

// strictEscape rewrites an escape such as \_, which is common although the flag u refuses it.
func strictEscape(mark string) string {
	if c := mark[len(mark)-1]; len(mark) == 2 && mark[0] == '\\' && !unicode.IsLetter(rune(c)) && !unicode.IsDigit(rune(c)) {
		return fmt.Sprintf(`\x%02x`, c)
	}
	return mark
}

// Linear returns the pattern with Go's meaning for every text, if Go reads it.
func (p *Pattern) Linear() *Pattern {
	linear := *p
	linear.asGo = true
	return &linear
}

// Mend takes a text that was written from the tree. Go's \S has the vertical tab, so that is replaced if it spoils the match.
func (p *Pattern) Mend(text string) string {
	if p.backtrack != nil && strings.Contains(text, "\v") && !p.matchesExactly(text) {
		return strings.ReplaceAll(text, "\v", "\x0e")
	}
	return text
}

func (p *Pattern) String() string { return p.source }

// MatchString reports whether the pattern matches a part of the text. It stops the run if that takes too long to tell.
func (p *Pattern) MatchString(text string) bool {
	if p.backtrack == nil || p.linear != nil && (p.asGo || !strings.ContainsFunc(text, disputed)) {
		return p.linear.MatchString(text)
	}
	return p.matchesExactly(text)
}

func (p *Pattern) matchesExactly(text string) bool {
	matches, err := p.backtrack.MatchString(text)
	if err != nil {
		budget.Abort(fmt.Errorf("the pattern %q backtracks too much on a text of %d bytes: %w", p.source, len(text),
			&budget.Exceeded{Limit: "pattern", Max: int(timeLimit.Milliseconds())}))
	}
	return matches
}

// disputed holds for the characters on which \s and the dot differ between the dialects.
func disputed(c rune) bool {
	return c == '\r' || c == '\v' || c > unicode.MaxASCII && (c == '\ufeff' || unicode.IsSpace(c))
}
