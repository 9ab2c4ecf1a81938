package term

// Digests hashes the parts of large terms, each part many times. Unlike a Hasher it
// remembers only about one pair in a hundred, so a term costs little more than one walk.
type Digests struct {
	hasher Hasher
	known  map[ID]uint64
	open   []digesting
}

// digesting is a list whose elements before rest are in sum. work counts the pairs that no remembered sum stands for.
type digesting struct {
	list, rest Term
	sum        uint64
	work       int
}

// NewDigests returns digests that are paid for by a meter.
func NewDigests(meter Meter) *Digests {
	return &Digests{hasher: Hasher{Meter: meter}, known: map[ID]uint64{}}
}

// Of returns a number that equal terms share, and others almost never do.
func (d *Digests) Of(t Term) uint64 {
	if t.Kind() != Pair {
		return d.hasher.atom(t)
	} else if sum, ok := d.known[t.ID()]; ok {
		return sum
	}
	const worthKeeping = 128
	for top := (digesting{list: t, rest: t}); ; {
		if top.rest.Kind() == Pair {
			item := top.rest.Car()
			top.rest, top.work = top.rest.Cdr(), top.work+1
			if item.Kind() != Pair {
				top.sum = combine(d.hasher.atom(item), top.sum)
			} else if sum, ok := d.known[item.ID()]; ok {
				top.sum = combine(sum, top.sum)
			} else {
				d.open, top = append(d.open, top), digesting{list: item, rest: item}
			}
			continue
		}
		sum, work := combine(top.sum, uint64(top.rest.Kind())), top.work
		if top.rest.Kind() != Nil {
			sum = combine(sum, d.hasher.atom(top.rest))
		}
		if work >= worthKeeping || len(d.open) == 0 {
			d.hasher.Meter.Charge(work / PairsPerStep)
		}
		if work >= worthKeeping {
			d.known[top.list.ID()], work = sum, 0
		}
		if len(d.open) == 0 {
			return sum
		}
		top, d.open = d.open[len(d.open)-1], d.open[:len(d.open)-1]
		top.sum, top.work = combine(sum, top.sum), top.work+work
	}
}
