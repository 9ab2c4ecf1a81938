// Recode decodes a JSON file and encodes it again with encoding/json. It is the peer of "pcgrepl fmt --compact".
package main

import (
	"encoding/json"
	"log"
	"os"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: recode FILE")
	}
	if err := recode(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func recode(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var value any
	if err := json.Unmarshal(data, &value); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(value)
}
