package main

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"time"
)

// trialSubject is a program for fuzz to try. Its arguments are pairs of a regular expression and what to do
// if the input matches: exit with a number, hang, die, or else write that word. The pair "file NAME" reads a file.
func trialSubject() {
	input, _ := io.ReadAll(os.Stdin)
	for pair := range slices.Chunk(os.Args[1:], 2) {
		status, notNumber := strconv.Atoi(pair[1])
		switch {
		case pair[0] == "file":
			input, _ = os.ReadFile(pair[1])
		case !regexp.MustCompile(pair[0]).Match(input):
		case notNumber == nil:
			os.Exit(status)
		case pair[1] == "hang":
			time.Sleep(time.Hour)
		case pair[1] == "die":
			self, _ := os.FindProcess(os.Getpid())
			_ = self.Kill()
			time.Sleep(time.Hour)
		default:
			fmt.Println(pair[1])
		}
	}
}
