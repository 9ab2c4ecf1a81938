package bench

import (
	"runtime"
	"slices"
	"testing"
	"time"
)

// work is what is measured. It returns its result.
type work func() any

// cost is the time and the allocated bytes of one call.
type cost struct{ seconds, bytes float64 }

// measure calls f for long enough that it pays for its own garbage.
func measure(f work) cost {
	const block, leastCalls = 150 * time.Millisecond, 3
	var before, after runtime.MemStats
	runtime.GC()
	f()
	runtime.ReadMemStats(&before)
	start, calls := time.Now(), 0.0
	for ; time.Since(start) < block || calls < leastCalls; calls++ {
		f()
	}
	elapsed := time.Since(start)
	runtime.ReadMemStats(&after)
	return cost{elapsed.Seconds() / calls, float64(after.TotalAlloc-before.TotalAlloc) / calls}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// ratios takes turns between two functions. It returns the medians of the first's time, and of its cost over the second's.
func ratios(b *testing.B, first, second work) (seconds float64, ratio cost) {
	var own, times, bytes []float64
	for b.Loop() {
		x, y := measure(first), measure(second)
		own, times, bytes = append(own, x.seconds), append(times, x.seconds/y.seconds), append(bytes, x.bytes/y.bytes)
	}
	b.ReportMetric(0, "ns/op")
	return median(own), cost{median(times), median(bytes)}
}

// compare reports our speed on so many bytes, and returns it as a multiple of the peer's.
func compare(b *testing.B, size int, ours, peer work) float64 {
	seconds, ratio := ratios(b, ours, peer)
	b.ReportMetric(float64(size)/seconds/1e6, "MB/s")
	b.ReportMetric(1/ratio.seconds, "x-speed")
	b.ReportMetric(ratio.bytes, "x-bytes")
	return 1 / ratio.seconds
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
