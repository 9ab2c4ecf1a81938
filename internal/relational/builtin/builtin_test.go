package builtin

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/trivium-go/trivium/internal/base/budget"
	"github.com/trivium-go/trivium/internal/base/term"
	"github.com/trivium-go/trivium/internal/ir"
)

var unknown = term.SlotAt(0)

// solved returns the first value of the unknown argument, "yes" if there is no such argument, or "no".
func solved(t *testing.T, name string, args ...term.Term) string {
	f, out := All[slices.IndexFunc(All, func(f *ir.Func) bool { return f.Name == name })], slices.IndexFunc(args, func(t term.Term) bool { return !t.Ground() })
	if ok, _ := f.ModeFor(ir.Where(args, term.Term.Ground)).Solve(budget.New(t.Context(), budget.Limits{}), args, 0); !ok {
		return "no"
	} else if out < 0 {
		return "yes"
	}
	return args[out].String()
}

func TestArithmeticOnEachSideOfAWord(t *testing.T) {
	var spellings []string
	for _, n := range strings.Fields("0 1 007 36 2147483648 3037000500 4294967296 999999999999999999 1000000000000000000 9223372036854775807 18446744073709551616") {
		spellings = append(spellings, n, "-"+n)
	}
	for _, a := range spellings {
		x, first := new(big.Int), term.Atom(term.Number, a)
		x.SetString(a, 10)
		expect := func(got, want, what string) {
			if got != want {
				t.Errorf("%s %s: %s, want %s", a, what, got, want)
			}
		}
		for _, b := range spellings {
			y, second := new(big.Int), term.Atom(term.Number, b)
			y.SetString(b, 10)
			quotient := "no"
			if y.Sign() != 0 && new(big.Int).Rem(x, y).Sign() == 0 {
				quotient = new(big.Int).Quo(x, y).String()
			}
			expect(solved(t, "plus", first, second, unknown), new(big.Int).Add(x, y).String(), "+ "+b)
			expect(solved(t, "plus", unknown, second, first), new(big.Int).Sub(x, y).String(), "- "+b)
			expect(solved(t, "times", first, second, unknown), new(big.Int).Mul(x, y).String(), "* "+b)
			expect(solved(t, "times", second, unknown, first), quotient, "/ "+b)
			expect(solved(t, "less", first, second), map[bool]string{true: "yes", false: "no"}[x.Cmp(y) < 0], "< "+b)
		}
		expect(solved(t, "plus", first, term.Atom(term.Number, "1.0"), unknown), "no", "+ 1.0")
		for _, base := range []int{2, 10, 16, 36} {
			spelled, value := term.Quote(x.Text(base)), x.String()
			if a != value || x.Sign() < 0 {
				spelled = "no"
			}
			if x.Sign() < 0 {
				value = "no"
			}
			expect(solved(t, "digits", first, term.Int(base), unknown), spelled, fmt.Sprint("in base ", base))
			for _, text := range []string{x.Text(base), strings.ToUpper("0" + x.Text(base))} {
				expect(solved(t, "digits", unknown, term.Int(base), term.Str(text)), value, "from "+text)
			}
		}
	}
	for _, text := range []string{"", "+1", "1_0", "a", "+10000000000000", "1_0000000000000"} {
		if got := solved(t, "digits", unknown, term.Int(10), term.Str(text)); got != "no" {
			t.Errorf("%q spells %s", text, got)
		}
	}
}

func TestKeysOfShortAndLongLists(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 400 {
		// Keys are atoms in the even rounds. In the odd ones some are lists, on each side of the size that is hashed afresh.
		var keys, pairs, groups []term.Term
		var members [][]term.Term
		repeated := "no"
		for i := range random.IntN(80) {
			n := random.IntN(1 + round*4)
			key := []term.Term{term.Int(n / 2), term.Str(fmt.Sprint(n / 2))}[n%2]
			if round%2 == 1 && n%3 == 0 {
				key = term.List(slices.Repeat([]term.Term{key}, n%40)...)
			}
			keys, pairs = append(keys, key), append(pairs, term.Cons(key, term.Int(i)))
			j := slices.IndexFunc(members, func(group []term.Term) bool { return term.Equal(group[0].Car(), key) })
			if j < 0 {
				j, members = len(members), append(members, nil)
			} else if repeated == "no" {
				repeated = key.String()
			}
			members[j] = append(members[j], pairs[i])
		}
		for _, group := range members {
			groups = append(groups, term.List(group...))
		}
		got := []string{
			solved(t, "repeated", term.List(keys...), unknown), solved(t, "repeated-key", term.List(pairs...), unknown),
			solved(t, "grouped", term.List(pairs...), unknown),
			solved(t, "grouped", term.List(append(pairs, term.Sym("bare"))...), unknown), solved(t, "repeated", term.Improper(keys, term.Sym("tail")), unknown),
		}
		if want := []string{repeated, repeated, term.List(groups...).String(), "no", "no"}; !slices.Equal(got, want) {
			t.Fatalf("%v:\n got %q\nwant %q", keys, got, want)
		}
	}
}
