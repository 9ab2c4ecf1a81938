package types

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/trivium-go/trivium/internal/base/term"
)

func TestSurvivingAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	long, quick := 0, 0
	for i := range 100_000 {
		f := random.Float64() * math.Pow10(random.IntN(20)-2)
		if i%10 == 0 { // on or beside a power of two
			f = math.Float64frombits(math.Float64bits(math.Ldexp(1, random.IntN(64)-8)) + random.Uint64N(5) - 2)
		}
		shortest := strconv.FormatFloat(f, 'f', -1, 64)
		changed := shortest[:len(shortest)-1] + strconv.Itoa(random.IntN(10))
		for _, number := range []string{shortest, changed, "-" + changed + "1", shortest + "0", changed + "e1", strconv.FormatFloat(f, 'f', random.IntN(20), 64)} {
			parsed, _ := strconv.ParseFloat(number, 64)
			if want := term.ValueOf(strconv.FormatFloat(parsed, 'g', -1, 64)) == term.ValueOf(number); survivesFloat64(number) != want {
				t.Fatalf("%s survives: want %t", number, want)
			}
		}
		if digits, places, ok := fixedPoint(shortest); ok && digits >= 1e15 {
			if long++; surelySurvives(digits, places) {
				quick++
			}
		}
	}
	if quick < long*9/10 || long == 0 {
		t.Errorf("of %d long numbers, only %d were known to survive without converting them", long, quick)
	}
}
