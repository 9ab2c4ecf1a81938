package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// fuzzLog saves and prints each failure that is new, and counts the rest.
type fuzzLog struct {
	*fuzzer
	out   *output
	meter *progress
	began time.Time

	inputs, failures int
	statuses         map[int]int // of the first command, on the inputs that did not fail
	saved            []string
	seen             map[string]bool
	stoppedEarly     bool
}

func newFuzzLog(f *fuzzer, out *output) *fuzzLog {
	return &fuzzLog{fuzzer: f, out: out, meter: newProgress(true), began: time.Now(), statuses: map[int]int{}, seen: map[string]bool{}}
}

func (l *fuzzLog) await(done <-chan trial) trial {
	for {
		l.meter.show("%d inputs, %d runs, %d failures, %v", l.inputs, l.runs.Load(), len(l.saved), time.Since(l.began).Round(time.Second))
		select {
		case t := <-done:
			return t
		case <-time.After(progressPause):
		}
	}
}

func (l *fuzzLog) add(t trial) error {
	if t.outcomes == nil {
		return nil
	}
	if l.inputs++; t.kind == "" {
		l.statuses[t.outcomes[0].status]++
		return nil
	}
	l.failures++
	marks := l.marks(t.verdict)
	duplicate := slices.ContainsFunc(marks, func(mark string) bool { return l.seen[mark] })
	for _, mark := range marks {
		l.seen[mark] = true
	}
	if duplicate {
		return nil
	}
	// The name comes from the content, so a later run adds to the folder and replaces nothing else.
	digest := sha256.Sum256([]byte(t.text))
	file := filepath.Join(l.Out, fmt.Sprintf("%x%s", digest[:6], l.Suffix))
	if strings.HasPrefix(file, "-") {
		file = "." + string(filepath.Separator) + file
	}
	err := os.MkdirAll(l.Out, 0o777)
	if err == nil {
		err = writeWhole(file, t.text, true, nil)
	}
	l.meter.clear()
	if err != nil {
		return fmt.Errorf("input %d fails (%s) and was not saved: %w", t.k, t.kind, err)
	}
	l.saved = append(l.saved, file)
	return l.out.now(l.describe(t, file))
}

func (l *fuzzLog) describe(t trial, file string) string {
	lines := []string{fmt.Sprintf("%s: %s (input %d, %d bytes of %d)", file, t.kind, t.k, len(t.text), t.original), "  text:   " + excerpt(t.text)}
	if t.remark != "" {
		lines = append(lines, "  note:   "+t.remark)
	}
	for i, o := range t.outcomes {
		lines = append(lines, "  repeat: "+l.programs[i].commandLine(file))
		if o.status == 0 && len(t.outcomes) > 1 && o.stdout.start != "" {
			lines = append(lines, "  output: "+excerpt(o.stdout.start))
		} else if message := o.message(); message != "" {
			lines = append(lines, "  says:   "+excerpt(message))
		}
	}
	return strings.Join(lines, "\n")
}

func excerpt(text string) string {
	const most = 200
	if characters := []rune(text); len(characters) > most {
		return strconv.Quote(string(characters[:most])) + "..."
	}
	return strconv.Quote(text)
}

// message returns the line of a failed run that best says why: its first, or the last of a traceback.
func (o outcome) message() string {
	lines := strings.Split(strings.TrimSpace(cmp.Or(o.stderr.start, o.stdout.start)), "\n")
	if o.status == 0 {
		return ""
	} else if strings.HasSuffix(lines[0], ":") && len(lines) > 1 && strings.HasPrefix(lines[1], " ") {
		return lines[len(lines)-1]
	}
	return lines[0]
}

func (l *fuzzLog) finish() {
	l.meter.clear()
	var counts []string
	for _, status := range slices.Sorted(maps.Keys(l.statuses)) {
		counts = append(counts, fmt.Sprintf("%d exit %d", l.statuses[status], status))
	}
	failures, c := "none failed", green
	if l.failures > 0 {
		failures, c = fmt.Sprintf("%d failed, %d distinct", l.failures, len(l.saved)), red
	}
	remark(c, "pcgrepl: tried %d in %v: %s", l.inputs, time.Since(l.began).Round(time.Second/10), strings.Join(append(counts, failures), ", "))
	if l.stoppedEarly {
		remark(yellow, "pcgrepl: stopped at --max-failures")
	} else if refused := l.inputs - l.failures - l.statuses[0]; refused > 0 && len(l.FailOn) == 0 && !l.Invalid && l.Against == "" {
		remark(yellow, "pcgrepl: an exit status is a failure only with --fail-on")
	}
}
