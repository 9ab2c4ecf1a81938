package bind

import (
	"hash/maphash"
	"math"
	"math/big"
	"reflect"
	"slices"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/term"
)

// prior is what stood at a place before an update: a term, and the value that it was read into. It may be nothing.
type prior struct {
	term  term.Term
	value unsafe.Pointer
}

func (old prior) exists() bool { return old.value != nil }

func (old prior) field(t term.Term, offset uintptr) prior {
	if !old.exists() {
		return prior{}
	}
	return prior{t, unsafe.Add(old.value, offset)}
}

// first is the field that took the first element of the list.
func (old prior) first(offset uintptr) prior {
	if !old.exists() {
		return prior{}
	}
	return old.field(old.term.Car(), offset)
}

func (old prior) items() []term.Term {
	if !old.exists() {
		return nil
	}
	items, _ := old.term.Split()
	return items
}

func (c *codec) sameLeaf(a, b unsafe.Pointer) bool {
	switch x, y := c.at(a), c.at(b); {
	case c.form == termForm:
		return term.Equal(*(*term.Term)(a), *(*term.Term)(b))
	case c.form == floatForm:
		return math.Float64bits(x.Float()) == math.Float64bits(y.Float())
	case c.typ == bigIntType:
		return (*big.Int)(a).Cmp((*big.Int)(b)) == 0
	default:
		return reflect.DeepEqual(x.Interface(), y.Interface())
	}
}

// aligned finds the old element that each new one comes from: one that is the same, or else one
// with the same first field, which is often its name, or else the one that stood in its place.
func (e *encoder) aligned(c *codec, elements []unsafe.Pointer, old prior) []prior {
	olds, items := make([]prior, len(elements)), old.items()
	if len(items) == 0 {
		return olds
	}
	values := c.elements(old.value)
	from, used := slices.Repeat([]int{-1}, len(elements)), make([]bool, len(items))
	for _, onlyFirst := range []bool{false, true} {
		digest := func(p unsafe.Pointer) uint64 { return e.digest(c.elem.at(p), digestDepth, onlyFirst) }
		waiting := map[uint64][]int{}
		for j, p := range values {
			if !used[j] {
				sum := digest(p)
				waiting[sum] = append(waiting[sum], j)
			}
		}
		for i, p := range elements {
			if from[i] >= 0 {
				continue
			} else if sum := digest(p); len(waiting[sum]) > 0 {
				from[i], waiting[sum] = waiting[sum][0], waiting[sum][1:]
				used[from[i]] = true
			}
		}
	}
	next := 0
	for i, j := range from {
		if j < 0 && next < len(items) && !used[next] {
			j, used[next] = next, true
		}
		if j >= 0 {
			olds[i], next = prior{items[j], values[j]}, j+1
		}
	}
	return olds
}

// digestDepth bounds how often one value is looked at, and so ends a cycle too.
const digestDepth = 6

var digestSeed = maphash.MakeSeed()

// digest is the same for values that are, spans aside.
func (e *encoder) digest(v reflect.Value, depth int, onlyFirst bool) (sum uint64) {
	add := func(inner reflect.Value) {
		sum = maphash.Comparable(digestSeed, [2]uint64{sum, e.digest(inner, depth-1, onlyFirst)})
	}
	switch k := v.Kind(); {
	case depth == 0 || !v.IsValid() || v.Type() == e.Span:
	case v.CanInt():
		return uint64(v.Int())
	case v.CanUint():
		return v.Uint()
	case v.CanFloat():
		return math.Float64bits(v.Float())
	case k == reflect.Bool:
		return maphash.Comparable(digestSeed, v.Bool())
	case k == reflect.String:
		return maphash.String(digestSeed, v.String())
	case k == reflect.Pointer || k == reflect.Interface:
		add(v.Elem())
	case k == reflect.Slice || k == reflect.Array:
		for i := range v.Len() {
			add(v.Index(i))
		}
	case k == reflect.Map:
		for key, value := range v.Seq2() {
			sum += maphash.Comparable(digestSeed, [2]uint64{e.digest(key, depth-1, false), e.digest(value, depth-1, false)})
		}
	case k == reflect.Struct:
		for i := range v.NumField() {
			if add(v.Field(i)); onlyFirst && v.Field(i).Type() != e.Span {
				break
			}
		}
	}
	return sum
}
