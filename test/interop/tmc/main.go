// Command tmc lets the tests talk to Go's github.com/bep/tmc. It answers each line of JSON on standard input
// with one on standard output: it writes a described value as a document, or describes what it reads from one.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"os"
	"reflect"
	"strconv"
	"time"

	"github.com/bep/tmc"
	yaml "gopkg.in/yaml.v2"
)

type request struct {
	Format    string
	Separator string
	Extended  bool       // with the adapters of docs/services/go-and-python.md and that of Celsius
	Write     *described // a value to write
	Read      *string    // a document to read
	Print     *described // a value to print with fmt
}

type response struct {
	Document string     `json:"document,omitempty"`
	Value    *described `json:"value,omitempty"`
	Error    string     `json:"error,omitempty"`
}

// described is a value with its Go type, spelt in a way that owes nothing to the text under test.
type described struct {
	Type    string               `json:"type"`
	Parts   []string             `json:"parts,omitempty"`
	Items   []described          `json:"items,omitempty"`
	Entries map[string]described `json:"entries,omitempty"`
}

// Celsius stands for a user's own type.
type Celsius struct{ Degrees int }

type yamlMarshaler struct{}

func (yamlMarshaler) Marshal(v any) ([]byte, error)   { return yaml.Marshal(v) }
func (yamlMarshaler) Unmarshal(b []byte, v any) error { return yaml.Unmarshal(b, v) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func extendedAdapters() []tmc.Adapter {
	// docs:start
	adapters := append(tmc.DefaultTypeAdapters,
		tmc.NewAdapter(new(big.Int), nil, nil),
		tmc.NewAdapter(uint16(0),
			func(s string) (any, error) { n, err := strconv.ParseUint(s, 10, 16); return uint16(n), err },
			func(v any) (string, error) { return fmt.Sprint(v), nil }),
	)
	// docs:end
	return append(adapters, tmc.NewAdapter(Celsius{},
		func(s string) (any, error) { var c Celsius; _, err := fmt.Sscanf(s, "%d°C", &c.Degrees); return c, err },
		func(v any) (string, error) { return fmt.Sprintf("%d°C", v.(Celsius).Degrees), nil }))
}

var types = map[string]reflect.Type{"interface {}": reflect.TypeOf((*any)(nil)).Elem()}

func init() {
	for _, sample := range []any{0, time.Time{}, time.Second, new(big.Rat), new(big.Int), uint16(0), Celsius{}} {
		types[reflect.TypeOf(sample).String()] = reflect.TypeOf(sample)
	}
}

func build(d described) any {
	integer := func(i int) int64 { return must(strconv.ParseInt(d.Parts[i], 10, 64)) }
	float := func(i int) float64 { return math.Float64frombits(must(strconv.ParseUint(d.Parts[i], 16, 64))) }
	huge := func(i int) *big.Int { n, _ := new(big.Int).SetString(d.Parts[i], 10); return n }
	switch d.Type {
	case "nil":
		return nil
	case "string":
		return d.Parts[0]
	case "bool":
		return d.Parts[0] == "true"
	case "int":
		return int(integer(0))
	case "int64":
		return integer(0)
	case "uint16":
		return uint16(integer(0))
	case "float64":
		return float(0)
	case "complex128":
		return complex(float(0), float(1))
	case "time.Duration":
		return time.Duration(integer(0))
	case "time.Time":
		return time.Unix(integer(0), integer(1)).In(time.FixedZone("", int(integer(2))))
	case "*big.Int":
		return huge(0)
	case "*big.Rat":
		return new(big.Rat).SetFrac(huge(0), huge(1))
	case "main.Celsius":
		return Celsius{int(integer(0))}
	}
	if d.Type[:2] == "[]" {
		list := reflect.MakeSlice(reflect.SliceOf(types[d.Type[2:]]), 0, 0)
		for _, item := range d.Items {
			list = reflect.Append(list, reflect.ValueOf(build(item)))
		}
		return list.Interface()
	}
	table := reflect.MakeMap(reflect.MapOf(reflect.TypeOf(""), types[d.Type[len("map[string]"):]]))
	for key, item := range d.Entries {
		value := build(item)
		if value == nil {
			table.SetMapIndex(reflect.ValueOf(key), reflect.Zero(table.Type().Elem()))
		} else {
			table.SetMapIndex(reflect.ValueOf(key), reflect.ValueOf(value))
		}
	}
	return table.Interface()
}

func describe(value any) described {
	scalar := func(parts ...any) described {
		d := described{Type: fmt.Sprintf("%T", value)}
		for _, part := range parts {
			d.Parts = append(d.Parts, fmt.Sprint(part))
		}
		return d
	}
	switch v := value.(type) {
	case nil:
		return described{Type: "nil"}
	case float64:
		return scalar(fmt.Sprintf("%016x", math.Float64bits(v)))
	case time.Duration:
		return scalar(int64(v))
	case time.Time:
		_, offset := v.Zone()
		return scalar(v.Unix(), v.Nanosecond(), offset)
	case *big.Rat:
		return scalar(v.Num(), v.Denom())
	case Celsius:
		return scalar(v.Degrees)
	}
	d, v := scalar(), reflect.ValueOf(value)
	switch v.Kind() {
	case reflect.Slice:
		for i := 0; i < v.Len(); i++ {
			d.Items = append(d.Items, describe(v.Index(i).Interface()))
		}
	case reflect.Map:
		d.Entries = map[string]described{}
		for _, key := range v.MapKeys() {
			d.Entries[fmt.Sprint(key)] = describe(v.MapIndex(key).Interface())
		}
	default:
		return scalar(value)
	}
	return d
}

func answer(r request) (out response) {
	defer func() {
		if cause := recover(); cause != nil {
			out = response{Error: fmt.Sprint(cause)}
		}
	}()
	if r.Print != nil {
		return response{Document: fmt.Sprint(build(*r.Print))}
	}
	var options []tmc.Option
	if r.Format == "yaml" {
		options = append(options, tmc.WithMarshalUnmarshaler(yamlMarshaler{}))
	}
	if r.Separator != "" {
		options = append(options, tmc.WithTypeSep(r.Separator))
	}
	if r.Extended {
		options = append(options, tmc.WithTypeAdapters(extendedAdapters()))
	}
	codec := must(tmc.New(options...))
	if r.Write != nil {
		return response{Document: string(must(codec.Marshal(build(*r.Write))))}
	}
	value := map[string]any{}
	must(0, codec.Unmarshal([]byte(*r.Read), &value))
	d := describe(value)
	return response{Value: &d}
}

func main() {
	in, out := json.NewDecoder(bufio.NewReader(os.Stdin)), json.NewEncoder(os.Stdout)
	for in.More() {
		var r request
		must(0, in.Decode(&r))
		must(0, out.Encode(answer(r)))
	}
}
