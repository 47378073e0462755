// The side of ugorji/go. `write` prints two records from one encoder, `relay` reads values and writes them again,
// and `show` prints each with its types. With a second argument, keys are written as symbols.
package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/ugorji/go/codec"
)

type record struct {
	Name     string
	Sizes    []int64
	Largest  uint64
	Floats   []float64
	Narrow   float32
	At       time.Time
	Before   time.Time
	Raw      []byte
	ByNumber map[int]string
	Ext      codec.RawExt
}

func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func main() {
	handle := &codec.BincHandle{}
	handle.Canonical = os.Args[1] == "write"
	if len(os.Args) > 2 {
		handle.AsSymbols = 1
	}
	encoder := codec.NewEncoder(os.Stdout, handle)
	if os.Args[1] == "write" {
		for _, name := range []string{"größe", "second"} {
			check(encoder.Encode(record{
				Name:     name,
				Sizes:    []int64{0, -1, 16, 17, -256, 70000, 1 << 40, math.MinInt64},
				Largest:  math.MaxUint64,
				Floats:   []float64{0, 1, 0.1, math.Inf(-1)},
				Narrow:   0.5,
				At:       time.Date(2024, 2, 29, 12, 0, 0, 123456789, time.FixedZone("", -210*60)),
				Before:   time.Unix(-129, 0).UTC(),
				Raw:      []byte{1, 2},
				ByNumber: map[int]string{7: "seven"},
				Ext:      codec.RawExt{Tag: 200, Data: []byte{9}},
			}))
		}
		return
	}
	input := bufio.NewReader(os.Stdin)
	decoder := codec.NewDecoder(input, handle)
	for {
		if _, err := input.Peek(1); err == io.EOF {
			return
		}
		var value interface{}
		check(decoder.Decode(&value))
		if os.Args[1] == "relay" {
			check(encoder.Encode(value))
		} else {
			fmt.Printf("%T %v\n", value, value)
		}
	}
}
