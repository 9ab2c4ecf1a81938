package bind

import (
	"strings"
	"time"
)

// The layouts of ISO 8601 that have less than RFC 3339's. What they lack is zero, and the zone is UTC.
var localLayouts = []string{"2006-01-02T15:04:05.999999999", time.DateOnly, "15:04:05.999999999"}

// readMoment returns the layout that the text has too.
func readMoment(text string) (moment time.Time, layout string, err error) {
	plain := strings.ToUpper(text)
	spaced := len(text) > len(time.DateOnly) && text[len(time.DateOnly)] == ' '
	if spaced {
		plain = strings.Replace(plain, " ", "T", 1)
	}
	layout, err = time.RFC3339Nano, moment.UnmarshalText([]byte(plain))
	for i := 0; err != nil && i < len(localLayouts); i++ {
		if local, localErr := time.Parse(localLayouts[i], plain); localErr == nil {
			moment, layout, err = local, localLayouts[i], nil
		}
	}
	if spaced {
		layout = strings.Replace(layout, "T", " ", 1)
	}
	return moment, layout, err
}

// writeMoment keeps the layout of an old text, if that loses nothing.
func writeMoment(moment time.Time, old string) string {
	if _, layout, err := readMoment(old); err == nil {
		text := moment.Format(layout)
		if again, _, err := readMoment(text); err == nil && again.Equal(moment) {
			return text
		}
	}
	text, err := moment.MarshalText()
	if err != nil {
		refuse("time.Time: %v", err)
	}
	return string(text)
}
