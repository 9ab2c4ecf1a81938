package logic

// bindings is a persistent map from a variable's index to its value.
//
// Most branches fail after a binding or two, so new entries go on a short list. A
// list that grows long is folded into a radix tree, which bounds every lookup by
// the list's limit plus the logarithm of the number of variables.
type bindings struct {
	recent *binding
	root   *node
	count  int32 // entries in recent
	height int32 // levels in the tree
}

type binding struct {
	index int
	value Term
	next  *binding
}

const (
	radixBits = 3
	radix     = 1 << radixBits
	// A fork folds earlier than a put, because every branch would otherwise fold the same entries.
	foldAtFork = 6
	foldAtPut  = 24
)

// node has children above the lowest level and entries on it.
type node struct {
	children [radix]*node
	entries  *[radix]*binding
	// batch marks the fold that made this node and may still change it.
	batch *binding
}

func (b *bindings) get(index int) (Term, bool) {
	for e := b.recent; e != nil; e = e.next {
		if e.index == index {
			return e.value, true
		}
	}
	n := b.root
	if index>>(b.height*radixBits) != 0 {
		return Term{}, false
	}
	for shift := (b.height - 1) * radixBits; n != nil && shift > 0; shift -= radixBits {
		n = n.children[index>>shift&(radix-1)]
	}
	if n == nil || n.entries[index&(radix-1)] == nil {
		return Term{}, false
	}
	return n.entries[index&(radix-1)].value, true
}

func (b *bindings) put(index int, value Term) {
	b.recent = &binding{index, value, b.recent}
	if b.count++; b.count >= foldAtPut {
		b.compact()
	}
}

func (b *bindings) compact() {
	if b.count >= foldAtFork {
		b.fold(b.recent)
		b.recent, b.count = nil, 0
	}
}

// fold inserts e and the entries after it, oldest first so that the newest wins.
func (b *bindings) fold(e *binding) {
	if e.next != nil {
		b.fold(e.next)
	}
	for b.height == 0 || e.index>>(b.height*radixBits) != 0 {
		if b.root != nil {
			b.root = &node{children: [radix]*node{b.root}, batch: b.recent}
		}
		b.height++
	}
	at := &b.root
	for shift := (b.height - 1) * radixBits; ; shift -= radixBits {
		if *at == nil || (*at).batch != b.recent {
			*at = (*at).copyFor(b.recent, shift == 0)
		}
		if shift == 0 {
			(*at).entries[e.index&(radix-1)] = e
			return
		}
		at = &(*at).children[e.index>>shift&(radix-1)]
	}
}

func (n *node) copyFor(batch *binding, lowest bool) *node {
	fresh := &node{batch: batch}
	if lowest {
		fresh.entries = new([radix]*binding)
	}
	switch {
	case n != nil && lowest:
		*fresh.entries = *n.entries
	case n != nil:
		fresh.children = n.children
	}
	return fresh
}
