// Package bench measures Trivium beside its peers. It is a module of its own, so that the
// peers stay out of Trivium's dependencies. docs/performance.md has the figures.
package bench
