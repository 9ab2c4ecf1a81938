package ecma

import (
	"math"
	"regexp/syntax"
	"unicode"

	"github.com/dlclark/regexp2/v2"
	tree "github.com/dlclark/regexp2/v2/syntax"
)

// The operators that Go's trees lack. Any other assertion is left out of a tree, for a match to judge.
const (
	OpAhead syntax.Op = 100 + iota // (?=Sub[0])
	OpAgain                        // the text of group Cap
)

// parse takes a pattern that has compiled with the options.
func parse(source string, options regexp2.RegexOptions) *syntax.Regexp {
	parsed, _ := tree.Parse(source, tree.ParseOptions{RegexOptions: tree.RegexOptions(options)})
	return convert(parsed.Root)
}

func convert(n *tree.RegexNode) *syntax.Regexp {
	re := &syntax.Regexp{Op: syntax.OpConcat}
	for _, child := range n.Children {
		re.Sub = append(re.Sub, convert(child))
	}
	switch n.T {
	case tree.NtOne:
		return &syntax.Regexp{Op: syntax.OpLiteral, Rune: []rune{n.Ch}}
	case tree.NtMulti:
		return &syntax.Regexp{Op: syntax.OpLiteral, Rune: n.Str}
	case tree.NtNotone:
		return class(func(c rune) bool { return c != n.Ch })
	case tree.NtSet:
		return class(n.Set.Contains)
	case tree.NtOneloop, tree.NtOnelazy, tree.NtOneloopatomic:
		return repeat(n, convert(&tree.RegexNode{T: tree.NtOne, Ch: n.Ch}))
	case tree.NtNotoneloop, tree.NtNotonelazy, tree.NtNotoneloopatomic:
		return repeat(n, convert(&tree.RegexNode{T: tree.NtNotone, Ch: n.Ch}))
	case tree.NtSetloop, tree.NtSetlazy, tree.NtSetloopatomic:
		return repeat(n, class(n.Set.Contains))
	case tree.NtLoop, tree.NtLazyloop:
		return repeat(n, re)
	case tree.NtAlternate:
		re.Op = syntax.OpAlternate
	case tree.NtCapture:
		re.Op, re.Cap = syntax.OpCapture, n.M
	case tree.NtRef:
		re.Op, re.Cap = OpAgain, n.M
	case tree.NtBeginning, tree.NtBol:
		re.Op = syntax.OpBeginText
	case tree.NtEnd, tree.NtEndZ, tree.NtEol:
		re.Op = syntax.OpEndText
	case tree.NtPosLook:
		if n.Options&tree.RightToLeft != 0 {
			return &syntax.Regexp{Op: syntax.OpEmptyMatch}
		}
		re.Op = OpAhead
	case tree.NtNegLook:
		return &syntax.Regexp{Op: syntax.OpEmptyMatch}
	}
	return re
}

func repeat(n *tree.RegexNode, round *syntax.Regexp) *syntax.Regexp {
	re := &syntax.Regexp{Op: syntax.OpRepeat, Min: n.M, Max: n.N, Sub: []*syntax.Regexp{round}}
	if n.N == math.MaxInt32 {
		re.Max = -1
	}
	return re
}

// class returns the first few hundred members of a set, since the library does not list them. Those in printable ASCII do, if there are any.
func class(has func(rune) bool) *syntax.Regexp {
	const enough = 256
	re := &syntax.Regexp{Op: syntax.OpCharClass}
	for _, span := range [][2]rune{{' ', '~'}, {0, unicode.MaxRune}} {
		for c, members := span[0], 0; c <= span[1] && members < enough; c++ {
			if !has(c) {
				continue
			}
			if members++; len(re.Rune) > 0 && re.Rune[len(re.Rune)-1] == c-1 {
				re.Rune[len(re.Rune)-1] = c
			} else {
				re.Rune = append(re.Rune, c, c)
			}
		}
		if len(re.Rune) > 0 {
			break
		}
	}
	return re
}
