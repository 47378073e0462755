// Command relay lets the tests talk to the Go port. Documents come and go as lines of base64, in the format of the
// media type in the second argument. The first says what to do:
//
//	echo                 reads each document and writes it again, or prints "refused"
//	make SEED COUNT      writes random Go values
//	check SEED COUNT     reads those values back, and prints "same" or the difference
//	tmc SEED COUNT       has bep/tmc write random maps, and prints whether it and the port read the same
package main

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"math"
	"math/big"
	"math/rand"
	"net/url"
	"os"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/bep/tmc"
	"github.com/shopspring/decimal"
	"gopkg.in/yaml.v2"
	"polyglot/wire"
	"typed-map-codec/typedmap"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type random struct {
	*rand.Rand
	forTmc bool // Only what bep/tmc can write.
}

func pick[T any](r random, choices ...T) T { return choices[r.Intn(len(choices))] }

func (r random) whole() int64 { return int64(r.Uint64()) >> r.Intn(64) }

func (r random) float() float64 { return r.NormFloat64() * math.Pow10(r.Intn(60)-30) }

func (r random) name() string {
	if r.forTmc {
		return pick(r, "a", "b", "", "9", "10", "é<", "a|", "a|foo", "GET|example.com", "__proto__")
	}
	return pick(r, "a", "", "9", "10", "é\n", "a|int", "|=int", "a|any", "a|time.time", "a|x.Y", "__proto__")
}

// texts has a maker for each type that takes a text tag. bep/tmc knows the first four.
func (r random) texts() []func() any {
	texts := []func() any{
		func() any { return int(r.whole()) },
		func() any { return time.Duration(r.whole()) },
		func() any { return big.NewRat(r.whole(), 1+r.Int63n(1e9)) },
		func() any {
			zone := pick(r, time.UTC, time.FixedZone("", 60*(r.Intn(2879)-1439)))
			return time.Unix(r.Int63n(3e11)-6e10, pick(r, 0, r.Int63n(1e9))).In(zone)
		},
		func() any { return time.Unix(r.Int63n(16e12)-8e12, 0).UTC() },
		func() any { return new(big.Int).Lsh(big.NewInt(r.whole()), uint(r.Intn(200))) },
		func() any { return decimal.New(r.whole(), int32(r.Intn(60)-30)) },
		func() any { return int8(r.whole()) },
		func() any { return int16(r.whole()) },
		func() any { return int32(r.whole()) },
		func() any { return r.whole() },
		func() any { return uint(r.whole()) },
		func() any { return uint16(r.whole()) },
		func() any { return uint32(r.whole()) },
		func() any { return uint64(r.whole()) },
		func() any { return float32(r.float()) },
		func() any { return complex(r.float(), r.float()) },
		func() any { return complex64(complex(r.float(), r.float())) },
		func() any { return typedmap.ByteSize(r.Int63n(1<<20) * pick[int64](r, 1, 250, 1<<20, 1e9)) },
		func() any { return &url.URL{Scheme: "https", Host: "shop.example", Path: "/" + strconv.Itoa(r.Int())} },
		func() any { return url.Values{"a": {r.name()}} },
		func() any { return typedmap.Undefined{} },
	}
	if r.forTmc {
		return texts[:4]
	}
	return texts
}

func (r random) object(depth int) map[string]any {
	object := map[string]any{}
	for range r.Intn(5) {
		object[r.name()] = r.value(depth + 1)
	}
	return object
}

func (r random) value(depth int) any {
	text := pick(r, r.texts()...)
	choices := []func() any{
		text,
		text,
		func() any { return pick[any](r, r.name(), true, r.float(), float64(r.Int31())) },
		func() any { return []any{r.name(), r.float()} },
		func() any {
			list := reflect.MakeSlice(reflect.SliceOf(reflect.TypeOf(text())), 0, 0)
			for range r.Intn(3) {
				list = reflect.Append(list, reflect.ValueOf(text()))
			}
			return list.Interface()
		},
		func() any {
			table := reflect.MakeMap(reflect.MapOf(reflect.TypeOf(""), reflect.TypeOf(text())))
			for range r.Intn(4) {
				table.SetMapIndex(reflect.ValueOf(r.name()), reflect.ValueOf(text()))
			}
			return table.Interface()
		},
	}
	inner := func() any { return r.value(depth + 1) }
	if depth < 3 {
		choices = append(choices, func() any { return r.object(depth) })
	}
	if depth < 3 && !r.forTmc {
		choices = append(choices,
			func() any { return pick[any](r, nil, math.NaN(), math.Inf(-1), math.Copysign(0, -1)) },
			func() any { return pick[any](r, []byte(r.name()), uint8(r.whole())) },
			func() any { return []any{inner(), nil, inner()} },
			func() any { return typedmap.Set{"z", []any{inner(), nil}, true, 1.0} },
			func() any {
				return typedmap.Map{Entries: []typedmap.Entry{{Key: 2.0, Value: inner()}, {Key: r.object(depth), Value: nil}}}
			},
			func() any { return typedmap.JSError{"name": "TypeError", "message": r.name(), "cause": inner()} },
			func() any { return typedmap.Tagged{Tag: "shop.Money", Payload: r.name()} },
		)
	}
	return pick(r, choices...)()
}

// spell gives a value with all its Go types, in a way that owes nothing to the text under test.
func spell(v any) string {
	var parts []string
	switch value := reflect.ValueOf(v); value.Kind() {
	case reflect.Slice:
		for index := range value.Len() {
			parts = append(parts, spell(value.Index(index).Interface()))
		}
	case reflect.Map:
		for _, key := range value.MapKeys() {
			parts = append(parts, fmt.Sprintf("%q:%s", key, spell(value.MapIndex(key).Interface())))
		}
		slices.Sort(parts)
	default:
		switch v := v.(type) {
		case typedmap.Map:
			parts = []string{spell(v.Entries)}
		case typedmap.Entry:
			parts = []string{spell(v.Key), spell(v.Value)}
		case time.Time:
			_, offset := v.Zone()
			parts = []string{fmt.Sprint(v.Unix(), v.Nanosecond(), offset)}
		default:
			parts = []string{strconv.Quote(fmt.Sprint(v))}
		}
	}
	return fmt.Sprintf("%T%v", v, parts)
}

func compare(got, want any) {
	if spell(got) == spell(want) {
		fmt.Println("same")
	} else {
		fmt.Println(spell(got), "is not", spell(want))
	}
}

type yamlMarshaler struct{}

func (yamlMarshaler) Marshal(v any) ([]byte, error)   { return yaml.Marshal(v) }
func (yamlMarshaler) Unmarshal(b []byte, v any) error { return yaml.Unmarshal(b, v) }

func compareWithTmc(r random, value map[string]any) {
	var tree any
	var theirs, ours, back, fromYAML map[string]any
	must(0, yaml.Unmarshal(must(must(tmc.New(tmc.WithMarshalUnmarshaler(yamlMarshaler{}))).Marshal(value)), &tree))
	must(0, typedmap.Deserialize(tree, &fromYAML))

	// bep/tmc writes these with no tags, so neither reader gets their types back.
	untagged := map[string]any{"list": []any{r.texts()[3](), r.Int31()}, "bytes": []byte(r.name()), "small": int8(r.whole())}
	codec := must(tmc.New())
	document := must(codec.Marshal(map[string]any{"value": value, "untagged": untagged}))
	must(0, codec.Unmarshal(document, &theirs))
	must(0, typedmap.Unmarshal(document, &ours))
	must(0, codec.Unmarshal(must(typedmap.Marshal(ours)), &back))
	compare([]any{ours, back, ours["value"], fromYAML}, []any{theirs, theirs, value, value})
}

func main() {
	mode, mediaType := os.Args[1], os.Args[2]
	lines := bufio.NewScanner(os.Stdin)
	lines.Buffer(nil, 1<<24)
	read := func() (value any, err error) {
		err = wire.Unmarshal(mediaType, must(base64.StdEncoding.DecodeString(lines.Text())), &value)
		return value, err
	}
	write := func(value any) { fmt.Println(base64.StdEncoding.EncodeToString(must(wire.Marshal(mediaType, value)))) }
	if mode == "echo" {
		for lines.Scan() {
			if value, err := read(); err != nil {
				fmt.Println("refused")
			} else {
				write(value)
			}
		}
		return
	}
	r := random{rand.New(rand.NewSource(int64(must(strconv.Atoi(os.Args[3]))))), mode == "tmc"}
	for range must(strconv.Atoi(os.Args[4])) {
		switch value := r.object(0); mode {
		case "make":
			write(value)
		case "check":
			lines.Scan()
			compare(must(read()), value)
		case "tmc":
			compareWithTmc(r, value)
		}
	}
}
