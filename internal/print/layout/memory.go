package layout

import (
	"math"
	"unsafe"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// small is a size that is not worth any care.
const small = 1 << 16

// Reserve doubles what is nearly full. append alone grows large slices in small steps, and so copies them often.
func (d *Doc) Reserve(meter *budget.Meter) {
	if cap(d.Text)-len(d.Text) < len(d.Text)/8 && cap(d.Text) < ceiling(meter) {
		d.grow(meter, 0)
	}
	const limitPerMark = 4 * int(unsafe.Sizeof(mark{})) // so that they take a quarter of it
	switch roomy := cap(d.marks)-len(d.marks) >= len(d.marks)/8; {
	case d.MayForget && (!roomy && len(d.marks) > max(small, meter.Output/limitPerMark) || len(d.doubts) > max(small, meter.Output/limitPerMark/2)):
		d.marks, d.doubts, d.partings, d.Forgot = d.marks[:0], d.doubts[:0], d.partings[:0], true // the capacity stays, so each Place is still in range
	case !roomy:
		d.marks = resized(d.marks, 2*len(d.marks))
	}
}

// Spell is Write for a text that may be long or empty.
func (d *Doc) Spell(meter *budget.Meter, text string) {
	if len(text) >= cap(d.Text)-len(d.Text) {
		d.grow(meter, len(text))
	}
	if text != "" {
		d.Write(text)
	}
}

// ceiling is the most room that Text gets: the limit, and some for what is written before that is checked.
func ceiling(meter *budget.Meter) int {
	return meter.Output + min(small+meter.Output/16, math.MaxInt-meter.Output)
}

// grow takes the sizes ..., 1/8, 1/4 and all of the ceiling, so that those left behind come to half of it.
func (d *Doc) grow(meter *budget.Meter, more int) {
	size := ceiling(meter)
	if more > size-len(d.Text) {
		budget.Abort(&budget.Exceeded{Limit: "output", Max: meter.Output})
	}
	const least = 64
	for next := size / 4; next > max(len(d.Text)+more, cap(d.Text), least); next /= 2 {
		size = next
	}
	d.Text = resized(d.Text, size)
}

// resized leaves the new room untouched, so it takes no memory until it is used.
func resized[T any](items []T, size int) []T { return append(make([]T, 0, size), items...) }

// widened returns out with room for more. Once it outgrows the text by far, or nears the limit, the whole
// is measured, so that indentation that passes the limit is never held.
func (d *Doc) widened(meter *budget.Meter, out []byte, more int) []byte {
	const usualGrowth, shareOfLimit = 4, 8
	size := len(out) + min(more, math.MaxInt-len(out))
	if size < small || size/usualGrowth < len(d.Text) && size < meter.Output/shareOfLimit {
		return resized(out, 2*size)
	}
	_, size = d.render(meter, nil, true)
	return resized(out, size)
}

// counted returns the sum of two sizes, or stops the run if that is past the limit.
func counted(meter *budget.Meter, size, more int) int {
	if more > meter.Output-size {
		budget.Abort(&budget.Exceeded{Limit: "output", Max: meter.Output})
	}
	return size + more
}

// Finish returns the final text, after which the document must be reset. A text that is large
// for the limit takes the document's memory with it, in place of a copy.
func (d *Doc) Finish(meter *budget.Meter) string {
	const shareOfLimit = 16
	if len(d.Pins) > 0 {
		d.close(meter)
		d.pin()
	}
	text := d.Render(meter)
	if len(text) < max(small, meter.Output/shareOfLimit) {
		return string(text)
	}
	*d = Doc{}
	return unsafe.String(unsafe.SliceData(text), len(text))
}
