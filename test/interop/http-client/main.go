// A Go service that talks to ours through bep/tmc. It posts an order in one format, asks for the answer in another,
// and prints the Go type and value of each field. Then it reads a stream of JSON Lines.
package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"log"
	"math/big"
	"net/http"
	"os"
	"sort"
	"time"

	"github.com/bep/tmc"
	yaml "gopkg.in/yaml.v2"
)

type yamlMarshaler struct{}

func (yamlMarshaler) Marshal(v interface{}) ([]byte, error)   { return yaml.Marshal(v) }
func (yamlMarshaler) Unmarshal(b []byte, v interface{}) error { return yaml.Unmarshal(b, v) }

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

var codecs = map[string]*tmc.Codec{
	"application/json": must(tmc.New()),
	"application/yaml": must(tmc.New(tmc.WithMarshalUnmarshaler(yamlMarshaler{}))),
}

func show(codec *tmc.Codec, document []byte) {
	fields := map[string]interface{}{}
	if err := codec.Unmarshal(document, &fields); err != nil {
		log.Fatal(err)
	}
	lines := []string{}
	for name, value := range fields {
		lines = append(lines, fmt.Sprintf("%s %T %v", name, value, value))
	}
	sort.Strings(lines)
	for _, line := range lines {
		fmt.Println(line)
	}
}

func main() {
	base, sent, wanted := os.Args[1], os.Args[2], os.Args[3]
	client := &http.Client{Transport: &http.Transport{}, Timeout: 30 * time.Second}
	order := map[string]interface{}{
		"id":     1 << 60,
		"placed": time.Date(2024, 2, 29, 12, 0, 0, 123456789, time.UTC),
		"wait":   90 * time.Second,
		"share":  big.NewRat(1, 3),
	}

	request := must(http.NewRequest("POST", base+"/orders", bytes.NewReader(must(codecs[sent].Marshal(order)))))
	request.Header.Set("Content-Type", sent)
	request.Header.Set("Accept", wanted)
	response := must(client.Do(request))
	fmt.Println(response.StatusCode, response.Header.Get("Content-Type"))
	show(codecs[wanted], must(io.ReadAll(response.Body)))

	records := bufio.NewScanner(must(client.Get(base + "/retries")).Body)
	for records.Scan() {
		show(codecs["application/json"], records.Bytes())
	}
	if err := records.Err(); err != nil {
		log.Fatal(err)
	}
}
