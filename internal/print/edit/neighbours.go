package edit

import "slices"

// This file writes the joints that are new like old ones nearby.

func kindOf(n *node, i int, printed joint) kind {
	k := kind{inList: n.Parts()[i-1].Parent == n.Parts()[i].Parent}
	for _, token := range printed.tokens {
		k.tokens += token + " "
	}
	k.apart = slices.ContainsFunc(printed.gaps, func(g gap) bool { return newlines(g.space) > 1 })
	return k
}

// followNeighbours writes each other joint between two parts like one nearby.
func (r *run) followNeighbours() {
	r.plains = map[kind]*joint{}
	for made, i := range r.models {
		if i >= 0 {
			continue
		} else if i = r.firstMade + made; i == 0 || i == len(r.c.Parts()) {
			continue
		}
		k := kindOf(r.c, i, r.made[made])
		if _, known := r.plains[k]; !known {
			r.plains[k] = r.neighbour(k)
		}
		if plain := r.plains[k]; plain != nil {
			r.made[made], r.models[made] = plain.clone(), copied
		} else if k.inList {
			r.lineUp(r.made[made], i)
		}
	}
}

// neighbour returns the old joint of a kind, in or near the run, that has the fewest lines, or nil.
func (r *run) neighbour(k kind) (best *joint) {
	for j := max(r.firstOld-margin, 1); j < min(r.firstOld+len(r.olds)+margin, len(r.a.Parts())); j++ {
		old, _, _ := r.oldJoint(r.a, j)
		twin, ok := r.twinJoint(r.a, j)
		if !ok {
			twin = old
		}
		// More tokens than the printer's are a part of that one place.
		if old = old.plain(); len(old.tokens) == 0 && len(old.gaps[0].space) > 1 && !breaks(old.gaps[0].space) {
			old.gaps[0].space = " " // the rest lines up a column
		}
		if kindOf(r.a, j, twin) == k && len(old.tokens) <= len(twin.tokens)+1 && (best == nil || old.weight() < best.weight()) {
			best = &old
		}
	}
	return best
}

// lineUp is for the second item of a list. It gets a line of its own if the first has one.
func (r *run) lineUp(j joint, i int) {
	if len(j.tokens) > 1 || len(j.tokens) == 1 && !isSeparator(j.tokens[0]) {
		return
	}
	list := r.c.Parts()[i].Parent
	for _, at := range []int{r.firstMade - 1, r.firstMade + len(r.made) - 1} {
		if at < 0 || at == len(r.c.Parts()) || r.c.Parts()[at].Parent != list {
			continue
		}
		sibling, g := r.origins[r.c.Parts()[at]].Outer.Start, j.last()
		if lines, _ := lastLine(g.space); startsLine(r.old.Text, sibling) && (sibling > r.a.Start || lines != "") {
			if lines == "" {
				lines = r.newline
			}
			g.space = lines + indentAt(r.old.Text, sibling)
		} else if lines != "" && len(j.tokens) > 0 {
			g.space = " "
		}
		return
	}
}

// followFormerJoints is for two lines that have moved together. What stood between them stays, and its comments too if their old node has gone.
func (r *run) followFormerJoints() {
	parts := r.c.Parts()
	for made, j := range r.made {
		i := r.firstMade + made
		if i == 0 || i == len(parts) || r.models[made] >= 0 || !breaks(j.last().space) {
			continue
		}
		before, after := r.textOf(parts[i-1]), r.textOf(parts[i])
		if before == nil || after == nil || r.heirs[after] != parts[i] || ownerOf(before) != ownerOf(after) || placeOf(before)+1 != placeOf(after) {
			continue
		}
		old, _, _ := r.oldJoint(ownerOf(after), placeOf(after))
		if heir := r.heirs[ownerOf(after)]; ownerOf(after).Parent == nil || heir != nil && (r.origins[heir].change != replaced || r.textOf(heir) == ownerOf(after)) {
			old = old.plain()
		}
		if g := old.last(); slices.Equal(old.tokens, j.tokens) && breaks(g.space) {
			var margins shift
			_, margins.from = lastLine(g.space)
			_, margins.to = lastLine(j.last().space)
			for c := range g.comments {
				g.comments[c].before = margins.apply(g.comments[c].before)
			}
			g.space = margins.apply(g.space)
			*j.last() = *g
		}
	}
}

// followSibling is for a new item. It has blanks where the old item beside it has them, as in a=1 or a = 1.
func (r *run) followSibling() {
	owner := ownerOf(r.c)
	if r.rigors[owner] > gentle || r.origins[owner].change != edited {
		return
	}
	place := placeOf(r.c)
	for _, near := range owner.Parts()[max(place-margin, 0):min(place+margin+1, len(owner.Parts()))] {
		a := r.origins[near].node
		if a == nil || near.Parent != r.c.Parent || !sameClause(a, r.c) || len(a.Parts()) != len(r.c.Parts()) {
			continue
		}
		for made, j := range r.made {
			old := readJoint(r.old, a.Joint(r.firstMade+made))
			for g := 0; slices.Equal(old.tokens, j.tokens) && g < len(j.gaps); g++ {
				if space := &j.gaps[g].space; old.gaps[g].isEmpty() && *space == " " {
					*space = ""
				} else if !old.gaps[g].isEmpty() && !old.gaps[g].breaks() && len(old.gaps[g].comments) == 0 && *space == "" {
					*space = " "
				}
			}
		}
		return
	}
}
