package pcg_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

const configGrammar = `
	config[$servers] <=> blank (server[$servers...] (space ~ hard))*;
	server[($name $port $paths)] <=>
		group<"server" ([ ]+ ~ " ") word[$name] ":" number[$port] (space ~ " ")
		"{" indent<((space ~ line) route[$paths...])*> (space ~ line) "}">;
	route[($path . $target)] <=> $path:("/" [a-z/]*) (space ~ " ") "->" (space ~ " ") word[$target] ";";
	word[$w]   <=> $w:[a-z]+;
	number[$n] <=> $s:[0-9]+ { numeral[$n $s] };
	blank      <=> space ~ "";
	space      <=> [ \t\n]*;`

type Server struct {
	Name   string
	Port   uint16
	Routes map[string]string
}

// A configuration language that loads into structs and saves again.
func Example_configuration() {
	ctx := context.Background()
	config, err := pcg.Bind[[]Server](pcg.MustLoad(configGrammar))
	if err != nil {
		log.Fatal(err)
	}
	servers, err := config.ParseReader(ctx, strings.NewReader("server web:80 { /->files; }\r\n"))
	if err != nil {
		log.Fatal(err)
	}
	servers[0].Routes["/api"] = "backend"
	saved, err := config.Print(ctx, append(servers, Server{Name: "admin", Port: 8080}), pcg.PrintOptions{Width: 30})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(saved)

	_, err = config.Parse(ctx, "server web:80000 {}")
	fmt.Println(err)
	// Output:
	// server web:80 {
	//   / -> files;
	//   /api -> backend;
	// }
	// server admin:8080 { }
	// 1:12: 80000 overflows uint16
	// server web:80000 {}
	//            ^
}
