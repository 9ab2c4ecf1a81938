package pcg_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	stock "github.com/trivium-go/trivium/grammars"
	"github.com/trivium-go/trivium/pcg"
)

const appTOML = `# Settings for the app.
title = 'demo'
log.level = "info"   # or "debug"

[database]
ports = [ 0x1538, 5_433 ]
timeout = "1m30s"    # for each query

[[worker]] # the busy one
name = "mail"
`

type App struct {
	Title    string
	Log      struct{ Level, File string }
	Database struct {
		Ports   []uint16
		Timeout time.Duration
		Retries int
	}
	Workers []Worker `toml:"worker"`
}

type Worker struct {
	Name    string
	Threads int
}

// A TOML file is read into a struct, changed, and saved with its comments.
func ExampleBind_toml() {
	dir, err := os.MkdirTemp("", "app")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	name := filepath.Join(dir, "app.toml")
	if err := os.WriteFile(name, []byte(appTOML), 0o600); err != nil {
		log.Fatal(err)
	}

	ctx := context.Background()
	binding, err := pcg.Bind[App](stock.TOML(), stock.TOMLTables())
	if err != nil {
		log.Fatal(err)
	}
	file, err := stock.TOML().Open(ctx, name)
	if err != nil {
		log.Fatal(err)
	}
	app, err := binding.Parse(ctx, file.Text)
	if err != nil {
		log.Fatal(err)
	}
	app.Log.File = "app.log"
	app.Database.Timeout *= 2
	app.Workers = append(app.Workers, Worker{Name: "index", Threads: 4})
	if file.Text, err = binding.Update(ctx, file.Text, app); err != nil {
		log.Fatal(err)
	}
	if err := file.Save(); err != nil {
		log.Fatal(err)
	}

	saved, err := os.ReadFile(name)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", saved)
	// Output:
	// # Settings for the app.
	// title = 'demo'
	// log.level = "info"   # or "debug"
	// log.file = "app.log"
	//
	// [database]
	// ports = [ 0x1538, 5_433 ]
	// timeout = "3m"    # for each query
	//
	// [[worker]] # the busy one
	// name = "mail"
	//
	// [[worker]]
	// name = "index"
	// threads = 4
}
