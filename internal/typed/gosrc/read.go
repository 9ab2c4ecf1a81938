package gosrc

import (
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/trivium-go/trivium/internal/ir"
	"github.com/trivium-go/trivium/internal/parse/plan"
	"github.com/trivium-go/trivium/internal/typed/infer"
	"github.com/trivium-go/trivium/internal/typed/table"
)

// This file writes the instructions that read text.

func (f *function) read() (next int32) {
	switch in := f.in; {
	case in.Op == plan.Class || in.Op == plan.Take:
		f.character()
	case in.Op <= plan.Word:
		f.literal()
	case isSureSpace(in):
		f.add("if pos >= len(text) || %s {\npos = p.%s(pos, room)\n}", f.byteTest(&in.Shortcut.Stops, false), f.skipper(in))
		return in.Target
	default:
		return f.scan()
	}
	return f.in.Next
}

func byteLiteral(b byte) string {
	if b >= utf8.RuneSelf {
		return strconv.Itoa(int(b))
	}
	return strconv.QuoteRuneToASCII(rune(b))
}

func (f *function) literal() {
	text := f.in.Text
	if len(text) == 1 {
		f.failIf("pos >= len(text) || text[pos] != %s", byteLiteral(text[0]))
		f.add("pos++")
	} else {
		f.failIf("!strings.HasPrefix(text[pos:], %q)", text)
		f.add("pos += %d", len(text))
	}
	if f.in.Op == plan.Word {
		s := f.scanOf(f.in.Reads, false)
		if s.mayNotTell {
			f.add("if p.Sees(%d, pos) == support.CannotTell {\np.GiveUp()\n}", s.Number)
		}
		f.failIf("%sp.Sees(%d, pos) >= 0", f.mayMatch(s), s.Number)
	}
}

// mayMatch returns the front of a condition, which spares a lookahead the bytes that it refuses at once.
func (f *function) mayMatch(s *scan) string {
	var set [256]bool
	for b := range set {
		set[b] = b >= table.EndColumn || s.Moves[b] != (table.Move{})
	}
	if s.Moves[table.EndColumn] == (table.Move{}) {
		return "pos < len(text) && " + f.byteTest(&set, true) + " && "
	}
	return "(pos >= len(text) || " + f.byteTest(&set, true) + ") && "
}

func (f *function) character() {
	in, width := f.in, "1"
	f.failIf("pos >= len(text) || %s", f.byteTest(in.Bytes, false))
	if in.Bytes[utf8.RuneSelf] {
		width = "support.Width(text[pos])"
	}
	if in.Bytes[utf8.RuneSelf] && !in.Exact {
		f.failIf("text[pos] >= 128 && p.Scan(%d, pos) < 0", f.scanOf(f.Algebra.Class(in.Item.Class), true).Number)
	}
	if in.Op == plan.Take {
		head := f.convert(f.get(in.A), required(infer.AnyString))
		f.set(in.A, operand{expr: fmt.Sprintf("p.Extend(%s, pos, pos+%s)", head, width), Place: required(infer.AnyString)})
	}
	if width == "1" {
		f.add("pos++")
	} else {
		f.add("pos += %s", width)
	}
}

// isSureSpace holds for white space that cannot fail.
func isSureSpace(in *plan.Instruction) bool {
	if in.Op != plan.Space {
		return false
	}
	r := in.Item.Rule
	for len(r.Clauses) == 1 && len(r.Clauses[0].Items) == 1 && (r.Clauses[0].Items[0].Op == ir.Call || r.Clauses[0].Items[0].Op == ir.Longest) && r.Cycle == nil {
		r = r.Clauses[0].Items[0].Rule
	}
	return r.Repeat && slices.ContainsFunc(r.Clauses, func(c *ir.Clause) bool { return len(c.Items) == 0 })
}

// skipper returns the name of the method that reads some such.
func (r *reader) skipper(in *plan.Instruction) string {
	type key struct {
		*scan
		isGap bool
	}
	s := r.scanAt(in)
	return r.helper(key{s, in.Item.IsGap()}, "skip", func(name string, out *lines) {
		out.add("func (p *parser) %s(start, room int) int {\ntext, pos := p.Text, start", name)
		out.add("for pos < len(text) && %s {\npos++\n}", r.byteTest(&in.Shortcut.Passes, true))
		out.add("if pos >= len(text) || %s {", r.byteTest(&in.Shortcut.Stops, false))
		switch {
		case r.hasCodeBehind(in):
			out.add("if end := p.Scan(%d, pos); end >= 0 {\npos = end\n} else if pos = p.%s(pos, room-1); pos < 0 {\np.GiveUp()\n}", s.Number, r.procs[r.Code[r.landing(in.Next)].Callee].name)
		default:
			out.add("if pos = p.Scan(%d, pos); pos < 0 {\np.GiveUp()\n}", s.Number)
		}
		if out.add("}"); in.Item.IsGap() {
			out.add("p.Gap(start, pos)")
		}
		out.add("return pos\n}")
	})
}

func (f *function) scan() (next int32) {
	in, s := f.in, f.scanAt(f.in)
	call := fmt.Sprintf("p.Sees(%d, pos)", s.Number)
	if in.Op == plan.Unless && !s.mayNotTell {
		f.failIf("%s%s >= 0", f.mayMatch(s), call)
		return in.Target
	}
	matched, missed, unsure := "", f.fail(), "p.GiveUp()"
	switch in.Op {
	case plan.Unless:
		matched, missed = missed, ""
	case plan.Scan, plan.Space:
		if call, matched = fmt.Sprintf("p.Scan(%d, pos)", s.Number), "pos = end"; in.Item.IsGap() {
			matched = "p.Gap(pos, end)\n" + matched
		}
	}
	if f.hasCodeBehind(in) {
		unsure = f.jump(in.Next)
	}
	f.add("switch end := %s; end {\ncase support.NoMatch:\n%s", call, missed)
	if s.mayNotTell {
		f.add("case support.CannotTell:\n%s", unsure)
	}
	f.add("default:\n%s\n}", matched)
	return in.Target
}

// lexeme writes the one scan that stands for several instructions, and reports whether those are never needed.
func (f *function) lexeme() bool {
	s, capture := f.scanOf(f.in.Lexeme, true), &f.Code[f.in.Captures]
	f.add("if end := p.Scan(%d, pos); end >= 0 {", s.Number)
	f.set(capture.A, f.atom("text[pos:end]", capture.Kind))
	if s.mayNotTell {
		f.add("pos = end\n%s\n}", f.jump(capture.Next))
	} else {
		f.add("pos = end\n} else {\n%s\n}", f.fail())
	}
	return !s.mayNotTell
}
