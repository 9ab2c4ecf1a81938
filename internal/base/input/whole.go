package input

import (
	"io"
	"io/fs"
	"strings"

	"github.com/trivium-go/trivium/internal/base/budget"
)

// Size returns how much is left to read of a regular file, and 0 for any other reader.
func Size(r io.Reader) int64 {
	file, ok := r.(interface{ Stat() (fs.FileInfo, error) })
	if !ok {
		return 0
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	var done int64
	if seeker, ok := r.(io.Seeker); ok {
		done, _ = seeker.Seek(0, io.SeekCurrent)
	}
	return max(info.Size()-done, 0)
}

// ReadAll reads up to the input limit. size is that of the file behind r, or 0, and one past the limit is refused unread.
func ReadAll(meter *budget.Meter, r io.Reader, size int64) string {
	if size > int64(meter.Input) {
		budget.Abort(&budget.Exceeded{Limit: "input", Max: meter.Input})
	}
	// Pieces are joined at the end, since one buffer that grows would leave several times its size behind.
	const least, most, perPoll = 1 << 9, 1 << 24, 1 << 20
	var pieces []string
	buffer := make([]byte, min(max(size, 4*least), 1<<16))
	for total, room := 0, int(size)+least; ; room = min(total, most) {
		var piece strings.Builder
		for piece.Grow(room); piece.Len() < room; {
			wanted := int64(min(room-piece.Len(), perPoll))
			n, err := io.CopyBuffer(&piece, io.LimitReader(r, wanted), buffer)
			total += int(n)
			budget.Check("input", total, meter.Input)
			if meter.Poll(); err != nil {
				budget.Abort(err)
			} else if n < wanted {
				return strings.Join(append(pieces, piece.String()), "")
			}
		}
		pieces = append(pieces, piece.String())
	}
}
