package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/trivium-go/trivium/pcg"
)

// profileFile prints where the parse of a file spent its time, and returns the text that it read.
func profileFile(ctx context.Context, g *pcg.Grammar, r io.Reader, out *output) (string, error) {
	text, err := g.ReadText(ctx, r)
	if err != nil {
		return text, err
	}
	costs, err := g.Profile(ctx, text)
	if len(costs) > 0 {
		err = cmp.Or(out.now(profileTable(costs, len(text))), err)
	}
	return text, err
}

// A profile lists so many rules, and sums the others in one line.
const profileRows = 20

func profileTable(costs []pcg.RuleCost, size int) string {
	var whole, rest time.Duration
	for i, c := range costs {
		if whole += c.Time; i >= profileRows {
			rest += c.Time
		}
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(format string, args ...any) { _, _ = fmt.Fprintf(table, format, args...) }
	share := func(d time.Duration) { row("%.1f%%\t%.3f\t", 100*float64(d)/float64(max(whole, 1)), d.Seconds()*1000) }
	row("share\tms\tentered\tretried\twork\t  rule\n")
	for _, c := range costs[:min(len(costs), profileRows)] {
		share(c.Time)
		row("%d\t%d\t%s\t  %s  %v\n", c.Entered, c.Retried, c.Work, c.Rule, c.Position)
	}
	if len(costs) > profileRows {
		share(rest)
		row("\t\t\t  %d more\n", len(costs)-profileRows)
	}
	share(whole)
	row("\t\t\t  in all, for %d bytes", size)
	_ = table.Flush()
	return text.String()
}
