package abnf

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/trivium-go/trivium/internal/base/source"
)

// This file takes out of a pasted section all that is not ABNF. Nothing that it takes for a page break or a sentence could be read as ABNF.

var (
	footer   = regexp.MustCompile(`^[^;"]*\[Page \d+\]\s*$`)
	header   = regexp.MustCompile(`^\s*(RFC \d+|(?i:internet.draft))\s[^;]*\s\d{4}\s*$`)
	ruleHead = regexp.MustCompile(`^\s*[A-Za-z][\w-]*\s*(=|$)`)
	// values matches all that may hold any text.
	values = regexp.MustCompile(`"[^"\n]*"|<[^>]*>|;.*|%[A-Za-z][\w.-]*`)
	// sentence finds a numbered heading, or three words and then punctuation.
	sentence = regexp.MustCompile(`^\s*((Appendix )?[\dA-Z]+\.)+\d*\s+\w|([A-Za-z]+\s+){2}[\w-]*[A-Za-z][.,:](\s|$)`)
)

type line struct {
	start int
	text  string
}

func (l line) isBlank() bool { return strings.TrimSpace(l.text) == "" }

func (l line) margin() int { return len(l.text) - len(strings.TrimLeft(l.text, " \t\f")) }

// paragraph is lines with no blank one between them.
type paragraph []line

func (p paragraph) text() string {
	var all strings.Builder
	for _, l := range p {
		all.WriteString(l.text)
	}
	return all.String()
}

// code returns the text with blanks for comments and values.
func (p paragraph) code() string { return values.ReplaceAllString(p.text(), " ") }

func (p paragraph) startsRule() bool {
	r := reader{text: p.code()}
	r.takeWhile(unicode.IsSpace)
	return r.name() != "" && strings.HasPrefix(strings.TrimSpace(r.rest()), "=")
}

// rulesOf returns the text of a file with blanks in the place of page breaks and prose, and a note if there was prose.
func rulesOf(file *source.File) (text string, notes []source.Error) {
	kept := []byte(file.Text)
	blank := func(l line) { copy(kept[l.start:], strings.Repeat(" ", len(strings.TrimSuffix(l.text, "\n")))) }
	var paragraphs []paragraph
	var last line
	for start, rest := 0, file.Text; rest != ""; rest = file.Text[start:] {
		end := strings.IndexByte(rest, '\n') + 1
		if end == 0 {
			end = len(rest)
		}
		l := line{start, rest[:end]}
		switch start += end; {
		case footer.MatchString(l.text) || header.MatchString(l.text):
			blank(l)
			l = line{}
		case l.isBlank():
		case last.isBlank() || ruleHead.MatchString(l.text) && strings.HasSuffix(strings.TrimSpace(last.text), ":") && !paragraphs[len(paragraphs)-1].startsRule():
			paragraphs = append(paragraphs, paragraph{l})
		default:
			paragraphs[len(paragraphs)-1] = append(paragraphs[len(paragraphs)-1], l)
		}
		last = l
	}
	prose := proseAmong(paragraphs)
	for _, p := range prose {
		for _, l := range p {
			blank(l)
		}
	}
	if len(prose) > 0 {
		message := "this paragraph is not ABNF, and is left out"
		if len(prose) > 1 {
			message = fmt.Sprintf("this paragraph and %d more are not ABNF, and are left out", len(prose)-1)
		}
		notes = []source.Error{{Pos: file.At(prose[0][0].start + prose[0][0].margin()), Message: message}}
	}
	return string(kept), notes
}

// proseAmong returns nothing for a file without a sentence. In any other, a paragraph is a part of the rule before it only if it is indented further.
func proseAmong(paragraphs []paragraph) (prose []paragraph) {
	hasSentence, margin := false, -1
	for _, p := range paragraphs {
		isSentence := sentence.MatchString(p.code())
		switch {
		case p.startsRule():
			margin = p[0].margin()
		case strings.TrimSpace(p.code()) == "" && strings.HasPrefix(strings.TrimSpace(p[0].text), ";"):
		case !isSentence && margin >= 0 && p[0].margin() > margin:
		default:
			hasSentence, margin, prose = hasSentence || isSentence, -1, append(prose, p)
		}
	}
	if !hasSentence {
		return nil
	}
	return prose
}
