package typedmap

// These tests run the vectors that every implementation runs. spec/vectors/README.md describes them.

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"net/url"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
)

type vector struct {
	Name, Document       string
	Value                any
	Spellings, Documents []string
	Path                 []any
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(file string) (vectors []vector) {
	must(0, json.Unmarshal(must(os.ReadFile("../../spec/vectors/"+file+".json")), &vectors))
	return vectors
}

func eachVector(t *testing.T, file string, test func(*testing.T, vector)) {
	for _, each := range load(file) {
		t.Run(each.Name, func(t *testing.T) { test(t, each) })
	}
}

func decode(t *testing.T, document string) (value any) {
	t.Helper()
	if err := Unmarshal([]byte(document), &value); err != nil {
		t.Fatalf("%q: %v", document, err)
	}
	return value
}

func same(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

func number(text any) []any { return []any{"number", spellFloat(text)} }

func spellFloat(text any) string { return fmt.Sprint(must(strconv.ParseFloat(fmt.Sprint(text), 64))) }

// describe gives a value in the notation of the vectors, with numbers as normal spells them.
func describe(v any) any {
	switch v := v.(type) {
	case nil, bool, string:
		return v
	case float64:
		return number(v)
	case int, *big.Int:
		return []any{"integer", fmt.Sprint(v)}
	case int64, uint64, uint:
		return []any{"sized", fmt.Sprintf("%T", v), []any{"integer", fmt.Sprint(v)}}
	case int8, int16, int32, uint8, uint16, uint32, float32:
		return []any{"sized", fmt.Sprintf("%T", v), number(v)}
	case complex128:
		return []any{"complex", spellFloat(real(v)), spellFloat(imag(v))}
	case complex64:
		return []any{"sized", "complex64", []any{"complex", spellFloat(real(v)), spellFloat(imag(v))}}
	case decimal.Decimal:
		return []any{"decimal", v.String()}
	case *big.Rat:
		return []any{"fraction", v.Num().String(), v.Denom().String()}
	case time.Time:
		_, offset := v.Zone()
		return []any{"time", float64(v.Unix()), float64(v.Nanosecond()), float64(offset / 60)}
	case time.Duration:
		return []any{"duration", fmt.Sprint(int64(v))}
	case ByteSize:
		return []any{"size", fmt.Sprint(int64(v))}
	case []byte:
		return []any{"bytes", "[]uint8", hex.EncodeToString(v)}
	case *url.URL:
		return []any{"url", v.String()}
	case url.Values:
		return []any{"query", v.Encode()}
	case Undefined:
		return []any{"undefined"}
	case Ref:
		return []any{"reference", string(v)}
	case Tagged:
		return describeTagged(v)
	case JSError:
		return []any{"error", describe(map[string]any(v)).([]any)[1]}
	case map[string]any:
		object := map[string]any{}
		for name, item := range v {
			object[name] = describe(item)
		}
		return []any{"object", object}
	}
	if entries, isMap := entriesOf(v); isMap {
		if _, isOrdered := v.(Map); !isOrdered {
			slices.SortStableFunc(entries, indexesFirst)
		}
		out := []any{"map"}
		for _, entry := range entries {
			out = append(out, []any{describe(entry.Key), describe(entry.Value)})
		}
		return out
	}
	out := []any{"list"}
	if _, isSet := v.(Set); isSet {
		out[0] = "set"
	}
	items, _ := itemsOf(v)
	for _, item := range items {
		out = append(out, describe(item))
	}
	return out
}

func describeTagged(v Tagged) any {
	text, _ := v.Payload.(string)
	switch {
	case v.Tag == "time.Time" && text == "Invalid Date":
		return []any{"invalid time"}
	case v.Tag == "float32":
		return []any{"sized", "float32", number(text)}
	case v.Tag == "decimal.Decimal":
		return []any{"decimal", spellFloat(must(readFloat(text)))}
	case v.Tag == "*url.URL":
		return []any{"url", text}
	case v.Tag == "js.URLSearchParams":
		return []any{"query", text}
	case v.Tag == "js.RegExp":
		return []any{"regexp", text[1:strings.LastIndex(text, "/")], text[strings.LastIndex(text, "/")+1:]}
	case strings.HasPrefix(v.Tag, "js.") && standard.isText(v.Tag):
		return []any{"bytes", v.Tag, hex.EncodeToString(must(readBytes(text)))}
	}
	return []any{"unknown", v.Tag, string(must(appendJSON(nil, v.Payload)))}
}

// normal gives each number of a vector's value one spelling.
func normal(node any) any {
	if object, ok := node.(map[string]any); ok {
		for name, item := range object {
			object[name] = normal(item)
		}
	}
	list, ok := node.([]any)
	if !ok {
		return node
	}
	kind, _ := list[0].(string)
	for index, item := range list {
		switch text, _ := item.(string); {
		case index > 0 && kind == "utf16":
			unit := int(item.(float64))
			return string([]byte{0xed, byte(0x80 | unit>>6&0x3f), byte(0x80 | unit&0x3f)})
		case index > 0 && kind == "decimal" && strings.Contains(text, "e"):
			list[index] = decimal.RequireFromString(text).String()
		case index > 0 && (kind == "number" || kind == "complex" || kind == "decimal"):
			list[index] = spellFloat(item)
		default:
			list[index] = normal(item)
		}
	}
	return list
}

// treeOf gives a document without the order of its keys.
func treeOf(document string) (tree any) {
	decoder := json.NewDecoder(strings.NewReader(document))
	decoder.UseNumber()
	must(0, decoder.Decode(&tree))
	return tree
}

func TestValues(t *testing.T) {
	eachVector(t, "values", func(t *testing.T, v vector) {
		value, want := decode(t, v.Document), normal(v.Value)
		same(t, describe(value), want)
		document := string(must(Marshal(value)))
		same(t, treeOf(document), treeOf(v.Document))
		same(t, describe(decode(t, document)), want)
	})
}

func TestSpellings(t *testing.T) {
	eachVector(t, "spellings", func(t *testing.T, v vector) {
		for _, spelling := range v.Spellings {
			same(t, describe(decode(t, spelling)), describe(decode(t, v.Document)))
		}
	})
}

func TestRefused(t *testing.T) {
	eachVector(t, "refused", func(t *testing.T, v vector) {
		for _, document := range v.Documents {
			var fault *Error
			if err := Unmarshal([]byte(document), new(any)); !errors.As(err, &fault) {
				t.Errorf("%q gave %v", document, err)
			} else if v.Path != nil {
				same(t, string(must(json.Marshal(fault.Path))), string(must(json.Marshal(v.Path))))
			}
		}
	})
}
