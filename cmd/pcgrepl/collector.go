package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// collector puts off the first garbage collection. Nearly all that loading a grammar and reading one document
// allocate is still in use at the end, so collecting on the way finds nothing, and takes a fifth of the time.
type collector struct {
	sync.Mutex
	// percent is the setting in force, or 0 before the first. done is set once it is back to the usual one for good.
	percent int
	done    bool
	ballast []byte
}

var garbage collector

const (
	usual = 100 // per cent

	heapForGrammar, heapForMany = 32 << 20, 64 << 20
	// A document takes its text, its term and the printed text.
	heapPerByte, mostHeapForDocument = 8, 512 << 20
)

// expectDocument makes room for a document of so many bytes, or of unknown size if that is 0.
func (c *collector) expectDocument(size int64) {
	if size == 0 {
		size = mostHeapForDocument / heapPerByte / 4
	}
	c.waitFor(heapForGrammar + int(min(size, mostHeapForDocument/heapPerByte))*heapPerByte)
}

// expectMany makes collections rare while one small file follows another. The ballast counts as live, and is never touched.
func (c *collector) expectMany() {
	c.Lock()
	defer c.Unlock()
	if c.ballast == nil && os.Getenv("GOGC") == "" {
		c.ballast, c.done = make([]byte, heapForMany), true
		debug.SetGCPercent(usual)
	}
}

// waitFor lets the heap reach so many bytes, unless it has been collected already or the user has a setting.
func (c *collector) waitFor(heap int) {
	// The first collection comes at 4 MiB for each 100 per cent.
	const heapPerPercent = 4 << 20 / 100
	c.Lock()
	defer c.Unlock()
	if c.done || heap/heapPerPercent <= c.percent || os.Getenv("GOGC") != "" {
		return
	}
	if c.percent == 0 {
		runtime.AddCleanup(new(*int), func(c *collector) {
			c.Lock()
			defer c.Unlock()
			c.done = true
			debug.SetGCPercent(usual)
		}, c)
	}
	c.percent = heap / heapPerPercent
	debug.SetGCPercent(c.percent)
}
