// For each file: writes its records again, with snappy, to FILE.go, and prints the first as JSON.
package main

import (
	"encoding/json"
	"os"

	"github.com/linkedin/goavro"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func main() {
	for _, path := range os.Args[1:] {
		reader := must(goavro.NewOCFReader(must(os.Open(path))))
		config := goavro.OCFConfig{W: must(os.Create(path + ".go")), Codec: reader.Codec(), CompressionName: "snappy"}
		var records []any
		for reader.Scan() {
			records = append(records, must(reader.Read()))
		}
		must(0, reader.Err())
		must(0, must(goavro.NewOCFWriter(config)).Append(records))
		must(0, json.NewEncoder(os.Stdout).Encode(records[0]))
	}
}
