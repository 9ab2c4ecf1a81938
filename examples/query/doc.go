// Package query shows what "pcgrepl compile" writes. All of it comes from query.pcg.
package query

//go:generate go run ../../cmd/pcgrepl compile -g query.pcg -o query.go
