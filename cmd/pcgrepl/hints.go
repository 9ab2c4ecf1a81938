package main

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

var (
	halfSurrogate = regexp.MustCompile(`\\u[dD]([89abAB][0-9a-fA-F]{2}(\\(u[dD]?)?)?)?$`)
	wordFound     = regexp.MustCompile(`^unexpected "[A-Za-z_$]`)
)

// isLines reports whether a document was rejected because another starts on a later line.
func (d document) isLines(err error) bool {
	e, ok := errors.AsType[*pcg.SyntaxError](err)
	if !ok || !slices.Contains(e.Expected, "end of input") || e.Offset >= len(d.text) || !strings.Contains(`{["-0123456789tfn`, d.text[e.Offset:][:1]) {
		return false
	}
	before := strings.ReplaceAll(d.text[:e.Offset], "\r", "\n")
	return !strings.Contains(strings.TrimSpace(before), "\n") && strings.HasSuffix(strings.TrimRight(before, " \t"), "\n")
}

// explain is locate, and names the cause where JSON was rejected for being one of its relatives.
func (s *shared) explain(d document, err error) error {
	e, ok := errors.AsType[*pcg.SyntaxError](err)
	if !ok || !s.isJSON() {
		return d.locate(err)
	}
	before, after := d.text[:min(e.Offset, len(d.text))], d.text[min(e.Offset, len(d.text)):]
	found := func(text string) bool { return strings.HasPrefix(e.Message, `unexpected "`+text+`"`) }
	// A hint never names an extension that is on.
	lacks := func(extensions ...string) bool {
		return !slices.ContainsFunc(s.With, func(name string) bool { return name == "json5" || slices.Contains(extensions, name) })
	}
	switch {
	case d.isLines(err):
		e.Message += "; this is JSON Lines, not one document, and --lines accepts it"
	case strings.HasPrefix(e.Message, "unexpected end of input") && e.Offset <= len(d.text) && strings.TrimSpace(d.text) == "":
		e.Message = "the input is empty, and JSON needs a value"
	case strings.HasPrefix(after, "```"):
		e.Message += "; this is Markdown, so remove the fence around the JSON"
	case lacks("loose-numbers") && (strings.HasPrefix(after, "NaN") || strings.HasPrefix(after, "Infinity")):
		e.Message += "; JSON has no NaN or Infinity, and --with json5 accepts them"
	case lacks("jsonc", "comments") && found("/"):
		e.Message += "; JSON has no comments, and --with jsonc accepts them"
	case lacks("single-quotes") && found("'"):
		e.Message += "; JSON has no single quotes, and --with json5 accepts them"
	case lacks("jsonc", "trailing-commas") && (found("]") || found("}")) && (d.text == "" && !slices.Contains(e.Expected, `","`) || strings.HasSuffix(strings.TrimSpace(before), ",")):
		e.Message += "; JSON has no trailing commas, and --with jsonc accepts them"
	case halfSurrogate.MatchString(before[max(len(before)-len(`\ud800\ud`), 0):]):
		e.Message += "; half of a surrogate pair is not a character"
	case lacks("bare-keys", "symbols") && wordFound.MatchString(e.Message) && slices.Contains(e.Expected, `"\""`) && !slices.Contains(e.Expected, `"null"`):
		e.Message += "; JSON keys need quotes, and --with json5 accepts them without"
	}
	return d.locate(err)
}
