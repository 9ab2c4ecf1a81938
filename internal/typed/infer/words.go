package infer

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// signs names the symbols that have no letters. Most names are those of go/token.
var signs = map[string]string{
	"+": "Add", "-": "Sub", "*": "Mul", "/": "Div", "%": "Mod", "//": "FloorDiv", "**": "Pow", "^": "Caret", "&": "Amp", "|": "Bar", "~": "Tilde",
	"<<": "Shl", ">>": "Shr", "&&": "And", "||": "Or", "!": "Not", "++": "Inc", "--": "Dec", "&^": "AndNot", "..": "DotDot", "...": "Ellipsis",
	"==": "Equal", "!=": "NotEqual", "~=": "NotEqual", "<>": "NotEqual", "<": "Less", ">": "Greater", "<=": "LessEqual", ">=": "GreaterEqual",
	"=": "Assign", ":=": "Define", "->": "Arrow", "<-": "LeftArrow", "=>": "FatArrow", ".": "Dot", ",": "Comma", ":": "Colon", ";": "Semicolon",
	"?": "Question", "@": "At", "#": "Hash", "$": "Dollar", "\\": "Backslash", "'": "Quote", "\"": "DoubleQuote", "`": "Backquote",
	"(": "Lparen", ")": "Rparen", "[": "Lbrack", "]": "Rbrack", "{": "Lbrace", "}": "Rbrace",
}

// initialisms are the words that Go writes in capitals.
var initialisms = strings.Fields("api ascii css html http id ip json rpc sql tcp toml udp uri url utf8 uuid xml")

// Exported returns an exported Go name for any text. It has only letters and digits.
func Exported(name string) string {
	var out strings.Builder
	if rest, isNegative := strings.CutPrefix(name, "-"); isNegative && signNames(rest) == "" && rest != "" {
		name = "neg-" + rest
	}
	isLetter := func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }
	for rest := strings.Trim(name, "_"); rest != ""; {
		end := strings.IndexFunc(rest+" ", func(c rune) bool { return !isLetter(c) })
		if end > 0 {
			out.WriteString(capital(rest[:end]))
			rest = rest[end:]
			continue
		}
		// A hyphen or a dot between two words only parts them.
		if end = strings.IndexFunc(rest+"a", isLetter); end == len(rest) || out.Len() == 0 || !strings.Contains("-_.", rest[:end]) {
			out.WriteString(signNames(rest[:end]))
		}
		rest = rest[end:]
	}
	if first, _ := utf8.DecodeRuneInString(out.String()); unicode.IsUpper(first) {
		return out.String()
	}
	return "X" + out.String()
}

func capital(word string) string {
	lower := strings.ToLower(word)
	for _, known := range initialisms {
		if lower == known {
			return strings.ToUpper(word)
		}
	}
	if word == strings.ToUpper(word) {
		word = lower
	}
	letters := []rune(word)
	letters[0] = unicode.ToUpper(letters[0])
	return string(letters)
}

func signNames(run string) (name string) {
	for run != "" {
		end := min(len(run), 3)
		for end > 1 && signs[run[:end]] == "" {
			end--
		}
		name, run = name+signs[run[:end]], run[end:]
	}
	return name
}

func plural(word string) string {
	switch last := len(word) - 1; {
	case strings.HasSuffix(word, "s"):
		return word
	case strings.HasSuffix(word, "x") || strings.HasSuffix(word, "ch") || strings.HasSuffix(word, "sh"):
		return word + "es"
	case last > 0 && word[last] == 'y' && !strings.ContainsRune("aeiou", rune(word[last-1])):
		return word[:last] + "ies"
	}
	return word + "s"
}

func isPlural(many, one string) bool {
	return many == one+"s" || many == one+"es" || many != one && many == plural(one)
}

// singular returns "" for a word that is no plural.
func singular(word string) string {
	for _, one := range []string{strings.TrimSuffix(word, "ies") + "y", strings.TrimSuffix(word, "es"), strings.TrimSuffix(word, "s")} {
		if one != "" && one != word && plural(one) == word {
			return one
		}
	}
	return ""
}

// namespace gives each name once.
type namespace map[string]bool

func newNamespace(taken ...string) namespace {
	n := namespace{}
	for _, name := range taken {
		n[name] = true
	}
	return n
}

// take returns the first of some names that is free, or else the last with a number.
func (n namespace) take(names ...string) (name string) {
	for _, name = range names {
		if !n[name] {
			break
		}
	}
	for base, count := name, 2; n[name]; count++ {
		name = fmt.Sprint(base, count)
	}
	n[name] = true
	return name
}
