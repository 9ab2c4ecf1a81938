// Package api holds api.txt, the exported API that every later release keeps, and the test that checks it.
package api
