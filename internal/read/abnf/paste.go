package abnf

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/source"
)

// This file takes out of a pasted section all that is not ABNF. Nothing that it takes for a page break or a sentence could be
// read as ABNF, so a file of rules alone loses nothing, and each fault in one is an error.

var (
	footer = regexp.MustCompile(`^[^;"]*\[Page \d+\]\s*$`)
	header = regexp.MustCompile(`^\s*(RFC \d+|(?i:internet.draft))\s[^;]*\s\d{4}\s*$`)
	// ruleHead takes a blank beside the "=", which an example such as charset=utf-8 lacks.
	ruleHead = regexp.MustCompile(`^\s*([A-Za-z][\w-]*)(\s+/?=|=[\s/])`)
	// values matches all that may hold any text.
	values = regexp.MustCompile(`"[^"\n]*"|<[^>]*>|;.*|%[A-Za-z][\w.-]*`)
	// sentence finds a numbered heading, or three words and then punctuation.
	sentence = regexp.MustCompile(`^\s*((Appendix )?[\dA-Z]+\.)+\d*\s+\w|([A-Za-z]+\s+){2}[\w-]*[A-Za-z][.,:](\s|$)`)
)

// block is a paragraph, or one rule of a paragraph of rules.
type block struct {
	start, end, margin int
	// name is set if it starts as a rule does.
	name string
}

// paste is a file and what is kept of it.
type paste struct {
	file *source.File
	// text has blanks for the page breaks, and kept for all else that is left out too.
	text string
	kept []byte
	// isSection means that it has prose.
	isSection bool
	prose     []block
	// broken holds why each text that starts as a rule does is none, by its name in lower case.
	broken map[string]*source.Error
	faults []string
	// firstFault is where the first of those goes wrong.
	firstFault source.Pos
}

func newPaste(file *source.File) *paste {
	p := &paste{file: file, kept: []byte(file.Text), broken: map[string]*source.Error{}}
	for start, line := range lines(file.Text) {
		if footer.MatchString(line) || header.MatchString(line) {
			p.blank(block{start: start, end: start + len(line)})
		}
	}
	p.text = string(p.kept)
	blocks := p.blocks()
	if p.isSection = slices.ContainsFunc(blocks, func(b block) bool { return b.name == "" && sentence.MatchString(p.code(b)) }); p.isSection {
		p.sift(blocks)
	}
	return p
}

// lines yields each with its offset.
func lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := 0
		for line := range strings.Lines(text) {
			if !yield(start, line) {
				return
			}
			start += len(line)
		}
	}
}

func (p *paste) blank(b block) {
	for i := b.start; i < b.end; i++ {
		if p.kept[i] != '\n' {
			p.kept[i] = ' '
		}
	}
}

// code returns a block without its comments and values.
func (p *paste) code(b block) string { return values.ReplaceAllString(p.text[b.start:b.end], " ") }

// endsBefore reports whether a line that starts as a rule does can be one: in prose, it must be led up to or stand out.
func (b block) endsBefore(line block, last string) bool {
	return b.name != "" || line.margin < b.margin || strings.HasSuffix(last, ":") || strings.HasPrefix(last, ";") || last == "<CODE BEGINS>"
}

func (p *paste) blocks() (all []block) {
	last := ""
	for start, line := range lines(p.text) {
		own := strings.TrimSpace(line)
		made := block{start: start, end: start + len(line), margin: len(line) - len(strings.TrimLeft(line, " \t\f"))}
		if own != "" && !strings.HasPrefix(own, ";") {
			if head := ruleHead.FindStringSubmatch(p.text[start:min(made.end+200, len(p.text))]); head != nil {
				made.name = head[1]
			}
		}
		switch {
		case own == "":
		case last == "" || made.name != "" && all[len(all)-1].endsBefore(made, last) || strings.HasPrefix(own, "<CODE ENDS>"):
			all = append(all, made)
		default:
			all[len(all)-1].end = made.end
		}
		last = own
	}
	return all
}

// sift leaves the blocks that are rules, each with as many of those after it as go on with it.
func (p *paste) sift(blocks []block) {
	names := map[string]bool{}
	for _, b := range blocks {
		names[strings.ToLower(b.name)] = true
	}
	for i := 0; i < len(blocks); i++ {
		first := blocks[i]
		if first.name == "" {
			if p.blank(first); !p.isComment(first) {
				p.prose = append(p.prose, first)
			}
			continue
		}
		fault := p.faultOf(first.start, first.end)
		for j := i + 1; j < len(blocks) && p.mayContinue(first, blocks[j], names); j++ {
			if next := p.faultOf(first.start, blocks[j].end); next == nil || p.startsAlternative(blocks[j]) {
				fault, i = next, j
			}
		}
		if fault != nil {
			line, _ := p.file.At(first.start).LineColumn()
			p.firstFault = cmp.Or(p.firstFault, fault.Pos)
			p.blank(block{start: first.start, end: blocks[i].end})
			p.broken[strings.ToLower(first.name)], p.faults = fault, append(p.faults, fmt.Sprintf("%s at line %d", first.name, line))
		}
	}
}

func (p *paste) isComment(b block) bool {
	return strings.TrimSpace(p.code(b)) == "" && strings.HasPrefix(strings.TrimSpace(p.text[b.start:b.end]), ";")
}

func (p *paste) startsAlternative(b block) bool {
	return strings.HasPrefix(strings.TrimSpace(p.text[b.start:b.end]), "/ ")
}

// mayContinue tells the rest of a rule from a caption or an example, which is as far indented and may be only words.
func (p *paste) mayContinue(rule, b block, names map[string]bool) bool {
	code := p.code(b)
	isKnown := func(word string) bool { return names[strings.ToLower(word)] || core[strings.ToLower(word)] != "" }
	switch {
	case b.name != "" || sentence.MatchString(code):
		return false
	case p.isComment(b) || p.startsAlternative(b):
		return true
	case strings.HasPrefix(strings.TrimSpace(p.text[b.start:b.end]), "<CODE"):
		return false
	}
	return b.margin > rule.margin && (strings.ContainsAny(code, "/*[(") || !slices.ContainsFunc(strings.Fields(code), func(word string) bool { return !isKnown(word) }))
}

// faultOf returns nil if a span is rules.
func (p *paste) faultOf(start, end int) *source.Error {
	err := budget.Catch(func() {
		r := &reader{file: p.file, text: p.text[:end], at: start}
		for r.space(); r.rest() != ""; r.space() {
			r.definition()
		}
	})
	fault, _ := err.(*source.Error) //nolint:errorlint // the reader stops with nothing else
	return fault
}

// notes says what was left out.
func (p *paste) notes() (notes []source.Error) {
	if len(p.prose) > 0 {
		message := "this paragraph is not ABNF, and is left out"
		if len(p.prose) > 1 {
			message = fmt.Sprintf("this paragraph and %d more are not ABNF, and are left out", len(p.prose)-1)
		}
		notes = append(notes, source.Error{Pos: p.file.At(p.prose[0].start + p.prose[0].margin), Message: message})
	}
	if len(p.faults) > 0 {
		notes = append(notes, source.Error{Pos: p.firstFault, Message: "these start as rules do, but are not ABNF and are left out: " + strings.Join(p.faults, ", ")})
	}
	return notes
}
