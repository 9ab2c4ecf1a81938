package pcg_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/trivium-go/trivium/pcg"
)

const hostsGrammar = `
skip [ \t\n] | "#" [^\n]*;
lexeme word number;

hosts[$all]          <=> (hard host[$all...])*;
host[($name $port)]  <=> word[$name] " = " number[$port] ";";
word[$s]             <=> $s:[a-z]+;
number[$n]           <=> $s:[0-9]+ { digits[$n 10 $s] };
`

func ExampleBinding_Update() {
	type Host struct {
		Name string
		Port int
	}
	ctx := context.Background()
	g, err := pcg.Load(hostsGrammar, pcg.Options{})
	if err != nil {
		log.Fatal(err)
	}
	binding, err := pcg.Bind[[]Host](g)
	if err != nil {
		log.Fatal(err)
	}

	// With g.Open(ctx, name), f.Save() takes the place of f.Bytes().
	f, err := g.OpenReader(ctx, strings.NewReader("# Ours\nweb  = 0080; # public\nmail = 25;\n"))
	if err != nil {
		log.Fatal(err)
	}
	hosts, err := binding.Parse(ctx, f.Text)
	if err != nil {
		log.Fatal(err)
	}
	hosts[1].Port = 587
	if f.Text, err = binding.Update(ctx, f.Text, append(hosts, Host{"shell", 22})); err != nil {
		log.Fatal(err)
	}
	saved, err := f.Bytes()
	fmt.Print(string(saved), err)
	// Output:
	// # Ours
	// web  = 0080; # public
	// mail = 587;
	// shell = 22;
	// <nil>
}

func ExampleGrammar_Rewriter() {
	g, err := pcg.Load(hostsGrammar, pcg.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := g.Rewriter("$name = $port;", "$name = $high;", pcg.PatternOptions{Where: "less[$port 1024], plus[$port 8000 $high]"})
	if err != nil {
		log.Fatal(err)
	}
	result, err := r.Rewrite(context.Background(), "web  = 80; # public\ndb   = 5432;")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Text)
	// Output:
	// web  = 8080; # public
	// db   = 5432;
}
