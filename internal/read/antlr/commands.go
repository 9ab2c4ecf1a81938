package antlr

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/base/charset"
	"github.com/trivium-go/trivium/internal/base/lexer"
	"github.com/trivium-go/trivium/internal/base/source"
)

// This file works out what becomes of each rule's matches: their kind, and whether the parser sees them.

// byMode returns the alternatives of the rules, with their commands.
func (t *tokens) byMode(makers []*rule) [][]*lexer.Rule {
	modes := make([][]*lexer.Rule, len(t.modes))
	for _, r := range makers {
		mode := slices.Index(t.modes, r.mode)
		for i, alternative := range r.body.items {
			made := &lexer.Rule{Body: t.bodies[r].Next[i], Kind: t.kindOf(r), Continues: i > 0}
			t.obey(made, alternative.commands)
			modes[mode] = append(modes[mode], made)
		}
	}
	return modes
}

var commandNames = []string{"skip", "more", "popMode", "type", "channel", "mode", "pushMode"}

// obey runs commands in order. Of skip, more and type the last counts.
func (t *tokens) obey(r *lexer.Rule, commands []command) {
	skips, offChannel := false, false
	for _, c := range commands {
		const withoutArgument = 3
		c.name = strings.ToLower(c.name[:1]) + c.name[1:] // ANTLR allows Skip too
		switch i := slices.Index(commandNames, c.name); {
		case i < 0:
			c.at.Refuse("unknown command %s%s", c.name, source.Suggest(c.name, commandNames))
		case i < withoutArgument && c.argument.name != "":
			c.at.Refuse("%s takes no argument", c.name)
		case i >= withoutArgument && c.argument.name == "":
			c.at.Refuse("%s needs an argument in brackets", c.name)
		}
		switch c.name {
		case "skip", "more":
			skips, r.More = c.name == "skip", c.name == "more"
		case "type":
			if _, known := t.kinds[c.argument.name]; !known && t.rules[c.argument.name] == nil || c.argument.name == "EOF" {
				c.argument.at.Refuse("unknown token %s; declare it in tokens { }", source.Visible(c.argument.name))
			}
			skips, r.More, r.Kind = false, false, t.declare(c.argument.name)
		case "channel":
			offChannel = c.argument.name != "DEFAULT_TOKEN_CHANNEL" && c.argument.name != "0"
		case "popMode":
			r.Switches = append(r.Switches, lexer.Switch{Pop: true})
		default:
			r.Switches = append(r.Switches, lexer.Switch{Mode: t.mode(c.argument), Push: c.name == "pushMode"})
		}
	}
	r.Hidden = !r.More && (skips || offChannel)
}

func (t *tokens) mode(written named) int {
	mode := slices.Index(t.modes, written.name)
	if n, err := strconv.Atoi(written.name); err == nil && n < len(t.modes) {
		mode = n
	}
	if mode < 0 {
		written.at.Refuse("there is no mode %s with a rule in it%s", source.Visible(written.name), source.Suggest(written.name, t.modes))
	}
	return mode
}

// describe finds a short text of each kind, and the text of those that have only one.
func (t *tokens) describe(makers []*rule, modes [][]*lexer.Rule) {
	continued, next, varies := continuedModes(modes), make([]int, len(modes)), map[lexer.Kind]bool{}
	for _, r := range makers {
		mode := slices.Index(t.modes, r.mode)
		for _, alternative := range r.body.items {
			made := modes[mode][next[mode]]
			next[mode]++
			shortest, matches := lexer.Shortest(made.Body)
			if made.More || made.Hidden || !matches {
				continue
			}
			text, fold := t.fixedText(r, alternative, 0)
			own := &t.types[made.Kind]
			if own.Sample == "" {
				own.Text, own.Fold = text, fold
			}
			if shortest = cmp.Or(text, shortest, " "); own.Sample == "" || len(shortest) < len(own.Sample) {
				own.Sample = shortest
			}
			varies[made.Kind] = varies[made.Kind] || text != own.Text || fold != own.Fold || continued[mode]
		}
	}
	for kind := range t.types {
		if own := &t.types[kind]; varies[lexer.Kind(kind)] && own.Name != "" {
			own.Text, own.Fold = "", false
		}
	}
}

// continuedModes holds those in which a match may have the text of a "more" before it.
func continuedModes(modes [][]*lexer.Rule) []bool {
	continued := make([]bool, len(modes))
	for mode, rules := range modes {
		for _, r := range rules {
			switch last := len(r.Switches) - 1; {
			case !r.More:
			case last < 0:
				continued[mode] = true
			case r.Switches[last].Pop:
				return slices.Repeat([]bool{true}, len(modes))
			default:
				continued[r.Switches[last].Mode] = true
			}
		}
	}
	return continued
}

// fixedText returns the one text of an element, or "". A keyword that is spelled with a fragment for each letter has one too.
func (t *tokens) fixedText(r *rule, e *element, depth int) (text string, fold bool) {
	const deepest, longest = 8, 100
	switch e = e.bare(); {
	case e.form == literal && !slices.ContainsFunc(e.text, func(c rune) bool { return !utf8.ValidRune(c) }):
		text = string(e.text)
		return text, t.folds(r) && hasCase(text)
	case e.form == reference && t.rules[e.name] != nil && depth < deepest:
		return t.fixedText(t.rules[e.name], t.rules[e.name].body, depth+1)
	case e.form == sequence:
		for _, item := range e.items {
			part, folds := t.fixedText(r, item, depth)
			if part == "" || len(text) > longest || hasCase(part) && hasCase(text) && folds != fold {
				return "", false
			}
			text, fold = text+part, fold || folds
		}
		return text, fold
	case e.form == set, e.form == block:
		chars, _ := t.oneOf(r, e)
		if len(chars) > 0 && (chars.Len() == 1 || slices.Equal(chars, charset.Of(chars[0].Lo).Union(charset.Of(unicode.ToLower(chars[0].Lo))))) {
			return string(chars[0].Lo), chars.Len() > 1
		}
	}
	return "", false
}

func hasCase(text string) bool { return strings.ToLower(text) != strings.ToUpper(text) }
