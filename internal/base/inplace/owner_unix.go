//go:build unix

package inplace

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner does as much as the process may.
func keepOwner(draft *os.File, like fs.FileInfo) {
	if stat, ok := like.Sys().(*syscall.Stat_t); ok && draft.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = draft.Chown(-1, int(stat.Gid))
	}
}
