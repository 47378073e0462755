// Command binary lets the tests talk to Go's MessagePack and CBOR libraries, alone and under github.com/bep/tmc.
//
//	binary LIBRARY write   writes a sample through tmc
//	binary LIBRARY native  writes a sample of the library's own types, without tmc
//	binary LIBRARY read    reads standard input through tmc, and prints each value with its type
//	binary LIBRARY relay   reads standard input and writes it again, without tmc
package main

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"os"
	"reflect"
	"time"

	"github.com/bep/tmc"
	"github.com/ugorji/go/codec"
	"github.com/vmihailenco/msgpack/v5"
)

type vmihailenco struct{}

func (vmihailenco) Marshal(v any) ([]byte, error)   { return msgpack.Marshal(v) }
func (vmihailenco) Unmarshal(b []byte, v any) error { return msgpack.Unmarshal(b, v) }

type ugorji struct{ handle codec.Handle }

func (u ugorji) Marshal(v any) (b []byte, err error) {
	err = codec.NewEncoderBytes(&b, u.handle).Encode(withTexts(v))
	return
}
func (u ugorji) Unmarshal(b []byte, v any) error { return codec.NewDecoderBytes(b, u.handle).Decode(v) }

// withTexts turns tmc's payloads into strings. ugorji would write each as an empty map, since it uses MarshalText
// only where there is an UnmarshalText too.
func withTexts(value any) any {
	switch v := value.(type) {
	case tmc.Adapter:
		return string(must(v.MarshalText()))
	case map[string]any:
		for key, item := range v {
			v[key] = withTexts(item)
		}
	case []any:
		for index, item := range v {
			v[index] = withTexts(item)
		}
	}
	return value
}

func library(name string) tmc.MarshalUnmarshaler {
	stringMap := reflect.TypeOf(map[string]any{})
	switch name {
	case "vmihailenco":
		return vmihailenco{}
	case "ugorji-msgpack":
		// Without WriteExt, it writes the MessagePack of before 2013, which has no bin and no timestamp.
		handle := &codec.MsgpackHandle{WriteExt: true}
		handle.MapType = stringMap
		return ugorji{handle}
	}
	handle := &codec.CborHandle{IndefiniteLength: name == "ugorji-cbor-indefinite", TimeRFC3339: true}
	handle.MapType = stringMap
	return ugorji{handle}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func show(path string, value any) {
	if nested, ok := value.(map[string]any); ok {
		for key, item := range nested {
			show(path+"/"+key, item)
		}
	} else if at, ok := value.(time.Time); ok {
		fmt.Printf("%s %T %s\n", path, at, at.Format(time.RFC3339Nano))
	} else {
		fmt.Printf("%s %T %v\n", path, value, value)
	}
}

func main() {
	format := library(os.Args[1])
	typed := must(tmc.New(tmc.WithMarshalUnmarshaler(format)))
	value := map[string]any{}
	switch os.Args[2] {
	case "write":
		os.Stdout.Write(must(typed.Marshal(map[string]any{
			"name":    "größe",
			"workers": 8,
			"ratio":   0.75,
			"share":   big.NewRat(1, 3),
			"retries": []time.Duration{time.Second, 1500 * time.Nanosecond},
			"built":   time.Date(2024, 2, 29, 12, 0, 0, 123456789, time.FixedZone("", 3600)),
			"quota":   map[string]int{"read": math.MaxInt64},
			"nested":  map[string]any{"timeout": time.Minute, "key": []byte{0, 255}},
		})))
	case "native":
		os.Stdout.Write(must(format.Marshal(map[string]any{
			"integers": []any{int8(-128), uint16(65535), int64(1) << 40, int64(math.MinInt64), uint64(math.MaxUint64)},
			"floats":   []any{float32(0.5), 0.1, math.Inf(-1)},
			"times":    []time.Time{time.Unix(100, 0).UTC(), time.Unix(100, 250000750).UTC(), time.Unix(-1, 5e8).UTC()},
			"byNumber": map[int]string{7: "seven"},
		})))
	case "read":
		must(0, typed.Unmarshal(must(io.ReadAll(os.Stdin)), &value))
		show("", value)
	case "relay":
		must(0, format.Unmarshal(must(io.ReadAll(os.Stdin)), &value))
		os.Stdout.Write(must(format.Marshal(value)))
	}
}
