package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/analyse/regular"
)

// decide gives each choice its automaton, by running the code on all inputs at once.
func (c *compiler) decide() {
	for pc := range c.code {
		in := &c.code[pc]
		if in.target != 0 {
			in.target = c.landing(in.target)
		}
		if in.op == opJump && c.code[in.target].op == opReturn {
			*in = c.code[in.target]
		}
	}
	l := &lookahead{compiler: c, seen: map[thread]bool{}}
	choices := slices.Sorted(maps.Keys(c.owners))
	for _, pc := range choices {
		if doubt := l.automaton(c.code[pc].choice).doubt; doubt != nil {
			c.Doubts[c.owners[pc].Name] = *doubt
		}
	}
	for _, pc := range choices {
		c.findRun(pc)
	}
}

func (c *compiler) landing(pc int32) int32 {
	for hops := 0; c.code[pc].op == opJump && hops < len(c.code); hops++ {
		pc = c.code[pc].target
	}
	return pc
}

// decider builds the automaton of one choice. State i stands for sets[i], and texts[i] leads to it.
type decider struct {
	*lookahead
	*decision
	sets  [][]thread
	texts []string
	own   []int32
	// moves holds the move to each set of threads, both before and after its closure.
	moves map[string]int32
	// doubt, if set, is a text after which two alternatives are left and neither shuts the other out.
	doubt *string
}

func (l *lookahead) automaton(choice *decision) *decider {
	var start []thread
	for i, pc := range choice.alternatives {
		start = append(start, thread{pc: pc, alternative: int16(i)})
	}
	d := &decider{lookahead: l, decision: choice, moves: map[string]int32{}}
	d.addState(l.closure(start), "")
	d.first = &d.outcomes[0].state.moves
	for i := 0; i < len(d.sets); i++ {
		var table [regular.End + 1]int32
		l.eachGroup(d.sets[i], func(group regular.Symbols, next []thread) {
			target := d.move(next, i, group)
			for symbol := range group.All() {
				table[symbol] = target
			}
		})
		*d.outcomes[^d.own[i]].state = lookState{regular.ByByte(&table, d.own[i]), table[regular.End]}
	}
	return d
}

func (d *decider) addState(threads []thread, text string) int32 {
	move := ^int32(len(d.outcomes))
	d.sets, d.texts, d.own, d.outcomes = append(d.sets, threads), append(d.texts, text), append(d.own, move), append(d.outcomes, outcome{state: &lookState{}})
	return move
}

// decided returns the move for threads that are all of one alternative, or of none.
func (d *decider) decided(threads []thread) (int32, bool) {
	if len(threads) == 0 {
		return 0, true
	}
	only := threads[0].alternative
	return d.landing(d.alternatives[only]), !slices.ContainsFunc(threads, func(t thread) bool { return t.alternative != only })
}

func (d *decider) move(next []thread, from int, group regular.Symbols) int32 {
	move, ok := d.decided(next)
	if ok {
		return move
	}
	if group.Has(regular.End) {
		return d.undecided(next, d.texts[from])
	}
	if move, ok = d.moves[threadsKey(next)]; ok {
		return move
	}
	if from == 0 && slices.ContainsFunc(next, func(t thread) bool { return t.pc == free && t.unless != 0 }) {
		return d.byLexeme(next, group.Example())
	}
	closed := d.closure(next)
	if move, ok = d.decided(closed); !ok {
		move, ok = d.moves[threadsKey(closed)]
	}
	if text := d.texts[from] + group.Example(); !ok && (len(d.sets) >= maxLookStates || tangled(closed)) {
		move = d.undecided(closed, text)
	} else if !ok {
		move = d.addState(closed, text)
	}
	d.moves[strings.Clone(threadsKey(next))], d.moves[threadsKey(closed)] = move, move
	return move
}

func (d *decider) undecided(threads []thread, text string) int32 {
	var o outcome
	live := alternativesOf(threads)
	for i, alternative := range live {
		if o.left = append(o.left, d.alternatives[alternative]); d.doubt == nil && i < len(live)-1 && !d.blocks[alternative] {
			d.doubt = &text
		}
	}
	d.outcomes = append(d.outcomes, o)
	return ^int32(len(d.outcomes) - 1)
}

// findRun gives a loop the bytes on which it only reads one character and comes round again.
func (c *compiler) findRun(loop int32) {
	var run [256]bool
	sink := int32(-1)
	for b := range regular.High + 1 {
		first := byte(b)
		if b == regular.High {
			first = 0xC2
		}
		pc := c.code[loop].choice.first[first]
		for hops := 0; pc > 0 && c.code[pc].op == opChoose && c.code[pc].choice.first != nil && hops < len(c.code); hops++ {
			pc = c.code[pc].choice.first[first]
		}
		if pc <= 0 {
			continue
		}
		in := &c.code[pc]
		reads := in.op == opByte && in.text[0] == first || (in.op == opClass || in.op == opTake) && in.set[first] && (in.exact || b < regular.High)
		if reads && c.landing(pc+1) == loop && (sink < 0 || sink == in.a) {
			run[b], sink = true, in.a
		}
	}
	if sink >= 0 {
		for b := regular.High; b < len(run); b++ {
			run[b] = run[regular.High]
		}
		c.code[loop].set, c.code[loop].b = &run, sink
	}
}
