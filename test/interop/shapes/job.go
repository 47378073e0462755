// Reads a job in JSON or YAML from standard input, changes each field, and writes it back. It knows nothing of tags.
package main

import (
	"encoding/json"
	"io"
	"os"
	"time"

	"gopkg.in/yaml.v2"
)

type job struct {
	ID    uint64           `json:"id" yaml:"id"`
	Port  uint16           `json:"port" yaml:"port"`
	Due   time.Time        `json:"due" yaml:"due"`
	Tags  []string         `json:"tags" yaml:"tags"`
	Quota map[string]int64 `json:"quota" yaml:"quota"`
	// encoding/json writes a Duration as a number with no unit, and yaml.v2 bytes as a list of numbers.
	Wait time.Duration `json:"-" yaml:"wait"`
	Key  []byte        `json:"key" yaml:"-"`
}

func main() {
	read, write := json.Unmarshal, json.Marshal
	if os.Args[1] == "yaml" {
		read, write = yaml.UnmarshalStrict, yaml.Marshal
	}
	data, _ := io.ReadAll(os.Stdin)
	var value job
	if err := read(data, &value); err != nil {
		panic(err)
	}
	value.ID++
	value.Port++
	value.Due = value.Due.Add(time.Nanosecond)
	value.Tags = append(value.Tags, "go")
	value.Quota["read"]++
	value.Wait *= 2
	value.Key = append(value.Key, 3)
	data, _ = write(value)
	os.Stdout.Write(data)
}
