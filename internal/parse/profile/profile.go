// Package profile shares the time of one parse out among the rules. An engine says whose turn it is
// each time that changes, so the shares leave out the rules that a rule calls, and add up to the whole.
package profile

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/trivium-go/trivium/internal/base/source"
	"github.com/trivium-go/trivium/internal/ir"
)

// Work is what time is spent on within a rule.
type Work uint8

// The kinds of work.
const (
	Plan Work = iota
	Actions
	Chart
)

// Account is one rule's share of one kind of work. The instances and the helpers of a rule have one between them.
type Account struct {
	Rule string
	Pos  source.Pos
	Work Work
	Time time.Duration
	// Entered counts the matches that were begun, and Retried the times that the parser went back to a choice.
	Entered, Retried int

	turns int
}

type key struct {
	rule string
	work Work
}

type use struct {
	rule *ir.Rule
	work Work
}

// Stopwatch times one parse.
type Stopwatch struct {
	accounts map[key]*Account
	uses     map[use]*Account
	running  *Account
	start    time.Time
	last     time.Duration
}

// New returns a stopwatch that no rule has had a turn on.
func New() *Stopwatch {
	return &Stopwatch{accounts: map[key]*Account{}, uses: map[use]*Account{}, running: new(Account), start: time.Now()}
}

// Account returns nil for a literal or a rule that the notation made up, whose time is its caller's.
func (s *Stopwatch) Account(rule *ir.Rule, work Work) *Account {
	a, known := s.uses[use{rule, work}]
	if known {
		return a
	}
	k := key{rule.Name, work}
	if x := rule.Lexicon; x != nil && (rule.Name == x.Gap.Name || rule.Name == x.Piece.Name) {
		k.rule = "skip"
	}
	if a = s.accounts[k]; a == nil && !strings.HasPrefix(k.rule, "<") && !strings.HasPrefix(k.rule, `"`) {
		a = &Account{Rule: k.rule, Pos: rule.Pos, Work: work}
		s.accounts[k] = a
	}
	if s.uses[use{rule, work}] = a; a != nil && rule.Pos.File == a.Pos.File && rule.Pos.Offset < a.Pos.Offset {
		a.Pos = rule.Pos
	}
	return a
}

// Give gives the time from now on to an account, unless that is nil.
func (s *Stopwatch) Give(a *Account) {
	if a != nil && a != s.running {
		now := time.Since(s.start)
		s.running.Time, s.running.turns = s.running.Time+now-s.last, s.running.turns+1
		s.running, s.last = a, now
	}
}

// Turn gives the time from now on to a rule, and counts a match of it if one begins. On a nil stopwatch it does nothing.
func (s *Stopwatch) Turn(rule *ir.Rule, work Work, begins bool) {
	if s == nil {
		return
	}
	if a := s.Account(rule, work); a != nil {
		if s.Give(a); begins {
			a.Entered++
		}
	}
}

// Stop returns the accounts that were used, the dearest first, less what it cost to read the clock.
// None has more time than it had in an earlier run of the same parse.
func (s *Stopwatch) Stop(earlier []Account) (accounts []Account) {
	s.Give(new(Account))
	reading := costOfTurn()
	for _, a := range s.accounts {
		a.Time = max(a.Time-time.Duration(a.turns)*reading, 0)
	}
	for _, old := range earlier {
		if a := s.accounts[key{old.Rule, old.Work}]; a != nil {
			a.Time = min(a.Time, old.Time)
		}
	}
	for _, a := range s.accounts {
		if a.turns > 0 {
			accounts = append(accounts, *a)
		}
	}
	slices.SortFunc(accounts, func(a, b Account) int {
		return cmp.Or(cmp.Compare(b.Time, a.Time), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Work, b.Work))
	})
	return accounts
}

// costOfTurn takes the least of several tries, since any one of them may be interrupted.
func costOfTurn() time.Duration {
	const tries, turns = 8, 256
	least, accounts := time.Hour, [2]Account{}
	for range tries {
		s := New()
		for i := range turns {
			s.Give(&accounts[i%2])
		}
		least = min(least, s.last/turns)
	}
	return least
}
