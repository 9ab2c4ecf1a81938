package edit

// reuse gives each added node, or else its parts, the text of an equal one that has gone.
func (m *merge) reuse() {
	type key struct {
		sum  uint64
		rule string
	}
	if len(m.added) == 0 {
		return
	}
	spare, used := map[key][]*node{}, map[key]*node{}
	for queue := m.gone; len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if queue = append(queue, inside(n)...); n.Located() {
			k := key{m.digests.Of(n.Term), n.RuleName()}
			spare[k] = append(spare[k], n)
		}
		m.Meter.Step(1)
	}
	for c, o := range m.origins { // what a rewrite repeats is spelled as it was
		if k := (key{m.digests.Of(c.Term), c.RuleName()}); m.Replaces && o.change == kept && len(m.old.CommentsIn(o.Span)) == 0 && (used[k] == nil || o.Start < used[k].Start) {
			used[k] = o.node
		}
	}
	for queue := m.added; len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if m.Meter.Step(1); !n.Located() {
			queue = append(queue, inside(n)...)
			continue
		}
		if m.origins[ownerOf(n)].change == edited {
			m.sites = append(m.sites, n)
		}
		k, o := key{m.digests.Of(n.Term), n.RuleName()}, m.origins[n]
		isFirstUse := len(spare[k]) > 0
		if isFirstUse {
			used[k], spare[k] = spare[k][0], spare[k][1:]
		}
		if o.copied = used[k]; o.copied == nil {
			queue = append(queue, inside(n)...)
		} else if isFirstUse && (m.heirs[o.copied] == nil || m.commentsFollow(o, n)) {
			if m.heirs[o.copied] = n; o.node == nil {
				o = origin{node: o.copied, change: kept, moved: true}
			}
		}
		m.origins[n] = o
	}
}

// textOf returns the old node that a new one has the text of, away from its old place, or nil.
func (m *merge) textOf(c *node) *node {
	if o := m.origins[c]; o.moved && o.change == kept {
		return o.node
	}
	return m.origins[c].copied
}
