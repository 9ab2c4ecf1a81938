package writer

import "github.com/trivium-go/trivium/internal/ir"

// room returns how many bytes a call may write beyond its shortest text.
func (v *varied) room(f *frame) int {
	if f.unguided > maxDepth || v.dice.Spent() {
		return 0
	}
	return max(f.goal-f.began-f.rule.Shortest, 0)
}

func (v *varied) countRounds(f *frame) {
	room := v.room(f)
	switch {
	case f.nextRound && room == 0 && !f.inWord && v.OfRule(f.rule) > 1:
	case f.nextRound:
		f.rounds = f.up.rounds - 1
	case f.isPadding():
		for v.dice.OneIn(8 >> min(f.rounds, 1)) {
			f.rounds++
		}
	case !f.rule.Clauses[len(f.rule.Clauses)-1].Continues():
		f.rounds = v.dice.Below(2)
	case f.inWord && v.wild:
		f.rounds = v.dice.Length(room)
	case digits.Covers(f.rule.First) && !v.wild: // an exponent of three digits is an edge
		f.rounds = v.dice.Below(2)
	case f.inWord || v.OfRule(f.rule) <= 1 && v.OfRule(v.rule) > 1 && !v.dice.OneIn(6):
		f.rounds = min(v.dice.Below(v.dice.Below(7)+1), room)
		if f.rounds == 0 && room > 0 && len(f.args) > 0 && f.rule.Nullable && !v.dice.OneIn(4) { // few strings should be empty
			f.rounds = 1
		}
	case room > 0:
		const perRound = 8
		most := room/perRound + 2
		f.rounds = min(v.dice.Below(most), v.dice.Below(most)) + min(room/(2*perRound), 1)
	}
}

// allot gives the call of an item its goal. A word has room of its own, so that those at the end of a text are not all the shortest.
func (v *varied) allot(u *use, it *ir.Item, callee *frame) {
	const longWord, word = 256, 12
	least := v.size() + it.Shortest()
	callee.inWord, callee.timid = u.inWord || v.Bulk(it) == 0, u.timid && u.inWord
	switch {
	case u.inWord:
		callee.goal = u.goal
	case v.Bulk(it) == 1:
		callee.goal = least + max(v.share(u, it), min(v.most/8, word))
	case !callee.inWord:
		callee.goal = least + v.share(u, it)
	case v.wild:
		callee.goal = least + v.dice.Size(min(v.most/4, longWord))
	default:
		callee.goal = least + min(v.most/8, word)
	}
}

// share returns the part of a clause's spare room that one of its items may take. It is about that of its bulk.
func (v *varied) share(u *use, it *ir.Item) int {
	const longList = 3
	room, own, later := u.goal-v.size()-it.Shortest(), v.Bulk(it), 0
	for i := len(u.clause.Items) - 1; &u.clause.Items[i] != it; i-- {
		next, times := &u.clause.Items[i], 1
		if u.clause.IsNextRound(next) {
			times = max(u.rounds-1, 0)
		} else if next.Rule == u.rule {
			times = longList
		}
		room, later = room-next.Shortest(), later+times*v.Bulk(next)
	}
	if later == 0 || room <= 0 {
		return max(room, 0)
	}
	return min(v.dice.Below(int(2*int64(room)*int64(own)/int64(own+later))+1), room)
}
