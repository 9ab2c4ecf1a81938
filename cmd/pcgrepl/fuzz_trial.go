package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"github.com/trivium-go/trivium/pcg"
)

type fuzzer struct {
	fuzzCommand
	programs  []program
	grammar   *pcg.Grammar
	domain    pcg.Domain
	generator *pcg.Generator
	// kinds remembers the short texts that shrinking has judged, since most failures pass the same ones.
	kinds      sync.Map
	remembered atomic.Int64
	// hangs holds the verdict on each time-out that was shrunk.
	hangs sync.Map
	runs  atomic.Int64
}

// verdict is what the programs made of a text. Its kind is empty unless that is a failure.
type verdict struct {
	text, kind string
	outcomes   []outcome
}

// trial is one input. If it failed, the verdict is on the smallest text that fails in the same way.
type trial struct {
	verdict
	k        uint64
	original int // bytes
	// remark says why a failure is not as small as it could be.
	remark string
	err    error
}

func (f *fuzzer) try(ctx context.Context, k uint64, file string) trial {
	t := trial{k: k}
	t.err = safely(func() error {
		sample, err := f.generator.At(ctx, k)
		if err != nil {
			return err
		}
		t.original = len(sample.Text)
		if t.verdict, err = f.judge(ctx, sample.Text, file); err != nil || t.kind == "" || f.ShrinkTime == 0 {
			return err
		}
		if known, ok := f.knownHang(t.verdict); ok {
			t.verdict = known
			return nil
		}
		err = f.shrink(ctx, &t, file)
		if strings.HasPrefix(t.kind, timedOut) && t.remark == "" {
			f.hangs.Store(t.text, t.verdict)
		}
		return err
	})
	return t
}

// knownHang finds a shrunk time-out whose characters the text has in order, but for the 0s and the a's that may not matter.
// To make sure by shrinking would take a whole --timeout for each step.
func (f *fuzzer) knownHang(v verdict) (known verdict, found bool) {
	f.hangs.Range(func(_, hang any) bool {
		known, found = hang.(verdict), hang.(verdict).kind == v.kind
		rest := strings.ToLower(v.text)
		for _, c := range strings.ToLower(known.text) {
			if found && c != '0' && c != 'a' {
				_, rest, found = strings.Cut(rest, string(c))
			}
		}
		return !found
	})
	return known, found
}

var ordinals = []string{"the command", "the other command"}

func (f *fuzzer) judge(ctx context.Context, text, file string) (verdict, error) {
	v := verdict{text: text}
	for _, p := range f.programs {
		o, err := p.run(ctx, text, file, f.Timeout)
		if f.runs.Add(1); err != nil {
			return verdict{}, err
		}
		v.outcomes = append(v.outcomes, o)
	}
	v.kind = f.kindOf(v.outcomes)
	return v, nil
}

func (f *fuzzer) kindOf(outcomes []outcome) string {
	for i, o := range outcomes {
		if f.failsOn(o.status) && len(outcomes) == 1 {
			return o.ending
		} else if f.failsOn(o.status) {
			return o.ending + " in " + ordinals[i]
		}
	}
	first, last := outcomes[0], outcomes[len(outcomes)-1]
	switch {
	case first.status != 0 && last.status != 0:
		return ""
	case first.status != 0:
		return f.accepted("only the other command accepts")
	case last.status != 0:
		return f.accepted("only the command accepts")
	case f.Invalid && len(outcomes) == 1:
		return f.accepted("the command accepts")
	case f.Invalid:
		return f.accepted("both commands accept")
	case f.Compare == "output" && first.stdout.digest != last.stdout.digest:
		return "the outputs differ"
	}
	return ""
}

func (f *fuzzer) accepted(by string) string {
	if f.Invalid {
		return by + " a near miss"
	}
	return by + " it"
}

// shrink replaces the trial's verdict with each smaller one of the same kind.
func (f *fuzzer) shrink(whole context.Context, t *trial, file string) (err error) {
	const short, mostRemembered = 48, 1 << 18
	ctx, cancel := context.WithTimeout(whole, f.ShrinkTime)
	defer cancel()
	smallest := t.text
	keeps := func(text string) bool {
		kind, known := f.kinds.Load(text)
		if !known || text == t.text {
			v, err := f.judge(ctx, text, file)
			if kind = v.kind; err == nil && len(text) <= short && f.remembered.Add(1) <= mostRemembered {
				f.kinds.Store(text, v.kind)
			}
		}
		if kind == t.kind {
			smallest = text
		}
		return kind == t.kind
	}
	if f.Invalid && f.domain == nil {
		_, err = f.grammar.ShrinkRejected(ctx, t.text, keeps)
	} else {
		_, err = f.grammar.Shrink(ctx, t.text, func(s pcg.Sample) bool { return f.inDomain(s.Term) && keeps(s.Text) })
	}
	if err == nil {
		f.plainest(ctx, smallest, func(text string) bool { return ctx.Err() == nil && f.suits(ctx, text) && keeps(text) })
	}
	switch {
	case whole.Err() != nil:
		t.remark, t.text = "shrinking was interrupted", smallest
		return whole.Err()
	case ctx.Err() != nil:
		t.remark = "shrinking ran past --shrink-time"
	case errors.Is(err, pcg.ErrNotInteresting):
		t.remark = "it did not fail a second time"
	case err != nil:
		t.remark = fmt.Sprintf("shrinking stopped: %v", err)
	}
	if smallest == t.text {
		return nil
	}
	v, err := f.judge(whole, smallest, file)
	if v.kind == t.kind {
		t.verdict = v
	} else if err == nil {
		t.remark = "a smaller text failed only once"
	}
	return err
}

// inDomain reports whether a term is on the same side of the domain as the inputs.
func (f *fuzzer) inDomain(t pcg.Term) bool {
	if f.domain == nil {
		return true
	}
	err := f.domain.Check(t)
	return !is[*pcg.LimitError](err) && (err != nil) == f.Invalid
}

// suits reports whether a text is valid, or a near miss, as the inputs are.
func (f *fuzzer) suits(ctx context.Context, text string) bool {
	t, err := f.grammar.ParseFirst(ctx, text)
	if f.Invalid && f.domain == nil {
		return is[*pcg.SyntaxError](err)
	}
	return err == nil && f.inDomain(t)
}

// plainest offers the printed spelling, and then a 0, an a or its small letter for each character, so that two texts of one fault differ as little as they can.
func (f *fuzzer) plainest(ctx context.Context, text string, keeps func(string) bool) {
	if t, err := f.grammar.ParseFirst(ctx, text); err == nil {
		printed, err := f.grammar.Print(ctx, t, pcg.PrintOptions{Compact: true})
		if printed = strings.TrimSuffix(printed, "\n"); err == nil && printed != text && len(printed) <= len(text) && keeps(printed) {
			text = printed
		}
	}
	for at := 0; at < len(text); {
		c, width := utf8.DecodeRuneInString(text[at:])
		for _, plain := range []string{"0", "a", string(unicode.ToLower(c))} {
			if proposal := text[:at] + plain + text[at+width:]; proposal == text || keeps(proposal) {
				text = proposal
				break
			}
		}
		_, width = utf8.DecodeRuneInString(text[at:])
		at += width
	}
}
