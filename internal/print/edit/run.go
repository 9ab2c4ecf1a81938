package edit

import (
	"slices"
	"strings"

	"github.com/trivium-go/trivium/internal/base/source"
)

// run is the joints of a new node between two parts that keep their places, and the old joints between the same two.
// A joint is known by the index of the part after it.
type run struct {
	*writer
	a, c  *node
	rigor rigor
	// margins takes the printer's white space to that of the old node.
	margins shift
	// made and olds start at the joints with these indices. An old one has lost the comments of its two parts.
	firstMade, firstOld int
	made, olds          []joint
	// models holds, for each made joint, the index of the old one that it is, or -1.
	models []int
	plains map[kind]*joint
}

// kind is what two joints must share for one to be written like the other.
type kind struct {
	tokens string
	// inList means that the parts on its two sides are items of one list, and apart that the printer leaves a blank line.
	inList, apart bool
}

// joints returns the joints of c from one to another, in the place of those of a, which may be nil.
func (w *writer) joints(a, c *node, made, olds span, margins shift) []joint {
	r := &run{writer: w, a: a, c: c, rigor: w.rigors[c], margins: margins, firstMade: made.Start, firstOld: olds.Start}
	for i := made.Start; i < made.End; i++ {
		r.made, r.models = append(r.made, r.printedJoint(i)), append(r.models, -1)
	}
	for j := olds.Start; j < olds.End && r.rigor < bare; j++ {
		old, _, _ := w.oldJoint(a, j)
		r.olds = append(r.olds, old)
	}
	if r.rigor < rejoined && a != nil {
		r.takeOldJoints()
		r.followNeighbours()
	}
	if r.rigor == gentle && a == nil {
		r.followSibling()
	}
	if r.rigor < rejoined {
		r.followFormerJoints()
	}
	if len(r.olds) > 0 {
		r.keepEdges()
		r.keepOrphans()
	}
	if r.rigor < bare {
		r.addOwnComments()
	}
	return r.made
}

func (r *run) printedJoint(i int) joint {
	j := readJoint(r.fresh, r.c.Joint(i))
	for g := range j.gaps {
		j.gaps[g].space = r.restyled(j.gaps[g].space, r.margins)
	}
	return j
}

// twinJoint returns an old joint as the printer writes it.
func (m *merge) twinJoint(a *node, i int) (joint, bool) {
	twin := m.twinOf(a)
	if twin == nil || len(twin.Parts()) != len(a.Parts()) {
		return joint{}, false
	}
	return readJoint(m.printed(), twin.Joint(i)), true
}

// spells reports whether an old joint has some tokens, or others that mean the same.
func (m *merge) spells(a *node, i int, old joint, tokens []string) bool {
	if slices.Equal(old.tokens, tokens) {
		return true
	}
	twin, ok := m.twinJoint(a, i)
	return ok && slices.Equal(twin.tokens, tokens)
}

// suits reports whether an old joint can stand for a made one. Only a first joint can be the first, and a last one the last.
func (r *run) suits(old, made int) bool {
	j, i := r.firstOld+old, r.firstMade+made
	return (j == 0) == (i == 0) && (j == len(r.a.Parts())) == (i == len(r.c.Parts())) &&
		!slices.Contains([]int{r.models[0], r.models[len(r.models)-1]}, old) && r.spells(r.a, j, r.olds[old], r.made[made].tokens)
}

// takeOldJoints keeps each in its place if their number stays. If not, the two at the ends of the run are the old ones that hold most.
func (r *run) takeOldJoints() {
	if len(r.made) == len(r.olds) {
		for i := range r.made {
			if r.suits(i, i) {
				r.made[i], r.models[i] = r.olds[i].clone(), i
			}
		}
		return
	}
	for _, i := range slices.Compact([]int{len(r.made) - 1, 0}) {
		best := -1
		for j := range r.olds {
			if (best < 0 || r.olds[j].weight() >= r.olds[best].weight()) && r.suits(j, i) {
				best = j
			}
		}
		if best >= 0 {
			r.made[i], r.models[i] = r.olds[best].clone(), best
		}
	}
}

// copied is the model of a joint that is written like an old one, which stays where it is.
const copied = -2

// keepEdges is for a run whose tokens change. As far as they start and end as the old ones did, the gaps between them stay.
func (r *run) keepEdges() {
	lastMade, lastOld := len(r.made)-1, len(r.olds)-1
	front, back := r.made[0], r.made[lastMade]
	oldFront, oldBack := r.olds[0], r.olds[lastOld]
	hasFront, hasBack := r.models[0] == -1 && !slices.Contains(r.models, 0), r.models[lastMade] == -1 && !slices.Contains(r.models, lastOld)
	p, s := 0, 0
	for hasFront && p < min(len(front.tokens), len(oldFront.tokens)) && front.tokens[p] == oldFront.tokens[p] {
		p++
	}
	room, oldRoom := len(back.tokens), len(oldBack.tokens)
	if lastMade == 0 {
		room -= p
	}
	if lastOld == 0 {
		oldRoom -= p
	}
	for hasBack && s < min(room, oldRoom) && back.tokens[len(back.tokens)-1-s] == oldBack.tokens[len(oldBack.tokens)-1-s] {
		s++
	}
	for g := 0; hasFront && g <= p; g++ {
		if g == p && lastMade > 0 && g == len(front.tokens) && g < len(oldFront.tokens) && r.rigor < rejoined {
			r.openUp(&front.gaps[g], &oldFront.gaps[g])
		} else {
			r.keepGap(0, g, &oldFront.gaps[g], g < p)
		}
	}
	for g := s; hasBack && g >= 0; g-- {
		r.keepGap(lastMade, len(back.tokens)-g, &oldBack.gaps[len(oldBack.tokens)-g], g < s)
	}
}

// openUp is for the first item between two brackets. If they had a line each, it gets one too.
func (r *run) openUp(made, old *gap) {
	if _, indent := lastLine(old.space); breaks(old.space) && !breaks(made.space) {
		made.space = r.newline + indent + r.unit
	}
	made.comments, old.comments = old.comments, nil
}

// keepGap moves the comments of an old gap to a made one. The white space goes too if the gap is inner, between
// two tokens that both joints have, or if no part has gone and it breaks the line or stands for a blank.
func (r *run) keepGap(made, g int, old *gap, inner bool) {
	to, i := &r.made[made].gaps[g], r.firstMade+made
	atEdge := r.c.Parent != nil && (i == 0 && g == 0 || i == len(r.c.Parts()) && to == r.made[made].last())
	stays := len(r.olds) == 1 && (breaks(old.space) || len(r.made) == 1 && to.space != "" && !breaks(to.space) && (old.space != "" || r.isOperatorChange()))
	hasComments := len(old.comments) > 0 || len(to.comments) > 0
	if r.rigor < rejoined && !atEdge && (inner || stays || hasComments && breaks(old.space)) {
		to.space = old.space
	}
	to.comments, old.comments = slices.Concat(to.comments, old.comments), nil
}

// isOperatorChange reports whether the run's one joint goes from one sign to another, as a+b does to a*b.
func (r *run) isOperatorChange() bool {
	return !slices.ContainsFunc(slices.Concat(r.olds[0].tokens, r.made[0].tokens), func(token string) bool {
		return isSeparator(token) || strings.ContainsFunc(token, source.InWord)
	})
}

// keepOrphans finds a place for the comments of the old joints that have none.
func (r *run) keepOrphans() {
	lastMade := len(r.made) - 1
	host := r.made[lastMade]
	at := slices.IndexFunc(host.gaps, func(g gap) bool { return g.breaks() })
	if at < 0 && r.firstMade+lastMade == len(r.c.Parts()) {
		at = max(len(host.gaps)-2, 0)
	} else if at < 0 {
		at = len(host.gaps) - 1
	}
	isUsed := make([]bool, len(r.olds))
	for _, j := range r.models {
		if j >= 0 {
			isUsed[j] = true
		}
	}
	var before gap
	for j, old := range r.olds {
		for _, g := range old.gaps {
			if !isUsed[j] && j < r.models[lastMade] {
				before.adopt(g, false)
			} else if !isUsed[j] {
				host.gaps[at].adopt(g, false)
			}
		}
	}
	host.gaps[at].adopt(before, true)
}

// addOwnComments gives each part the comments that it had.
func (r *run) addOwnComments() {
	parts := r.c.Parts()
	for made, j := range r.made {
		i := r.firstMade + made
		if i > 0 {
			for _, a := range r.forebears(parts[i-1]) {
				_, trail, _ := r.oldJoint(ownerOf(a), placeOf(a)+1)
				j.addTrail(trail)
			}
		}
		if i < len(parts) {
			for _, a := range r.forebears(parts[i]) {
				_, _, lead := r.oldJoint(ownerOf(a), placeOf(a))
				j.addLead(lead)
			}
		}
	}
}
