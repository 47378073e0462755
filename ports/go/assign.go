package typedmap

// This file stores a value that has been read in a variable of the caller's type.

import (
	"cmp"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

var errorType = reflect.TypeFor[error]()

var basicTypes = func() map[reflect.Kind]reflect.Type {
	types := map[reflect.Kind]reflect.Type{}
	for _, sample := range []any{
		false, "", 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0), uint32(0), uint64(0),
		float32(0), 0.0, complex64(0), 0i,
	} {
		types[reflect.TypeOf(sample).Kind()] = reflect.TypeOf(sample)
	}
	return types
}()

// basicType returns string for a type such as `type Status string`, and nil for one that is no scalar and no []byte.
func basicType(goType reflect.Type) reflect.Type {
	if bytes := reflect.TypeFor[[]byte](); goType.Kind() == reflect.Slice && goType.ConvertibleTo(bytes) {
		return bytes
	}
	return basicTypes[goType.Kind()]
}

func (c *Codec) assign(target reflect.Value, v any) error {
	value, goType, kind := reflect.ValueOf(v), target.Type(), target.Kind()
	// As in encoding/json, a map keeps the entries that it has.
	merges := kind == reflect.Map && !target.IsNil() && c.byType[goType] == nil
	switch {
	case v != nil && c.holdsPointer(target):
		return c.assign(target.Elem().Elem(), v)
	case v != nil && value.Type().AssignableTo(goType) && !merges:
		target.Set(value)
		return nil
	case value.Kind() == reflect.Pointer && !value.IsNil() && value.Type().Elem() == goType:
		target.Set(value.Elem())
		return nil
	case (v == nil || v == Undefined{}) && goType != reflect.TypeFor[json.RawMessage]():
		// As in encoding/json, null leaves alone what cannot be nil.
		if kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Slice || kind == reflect.Interface {
			target.SetZero()
		}
		return nil
	case kind == reflect.Pointer:
		if target.IsNil() {
			target.Set(reflect.New(goType.Elem()))
		}
		return c.assign(target.Elem(), v)
	}
	if done, err := c.assignScalar(target, v); done {
		return err
	}
	// An error type of the caller's gets the fields of a JavaScript error.
	if thrown, ok := v.(JSError); ok && kind == reflect.Struct && reflect.PointerTo(goType).Implements(errorType) {
		v, _ = thrown["fields"].(map[string]any)
	}
	items, isList := itemsOf(v)
	entries, isMap := entriesOf(v)
	switch _, isSet := v.(Set); {
	case isMap && goType == reflect.TypeFor[Map]():
		slices.SortStableFunc(entries, indexesFirst)
		target.Set(reflect.ValueOf(Map{entries, true}))
		return nil
	case isMap && kind == reflect.Struct && c.adapterOf(goType) == nil && goType != reflect.TypeFor[Tagged]():
		return c.assignStruct(target, entries)
	case isMap && kind == reflect.Map:
		return c.assignMap(target, entries)
	case isList && kind == reflect.Map && goType.Elem() == reflect.TypeFor[struct{}]():
		return c.assignMembers(target, items, struct{}{})
	case isSet && kind == reflect.Map && goType.Elem().Kind() == reflect.Bool:
		return c.assignMembers(target, items, true)
	case isList && (kind == reflect.Slice || kind == reflect.Array):
		return c.assignList(target, items)
	}
	if tagged, ok := v.(Tagged); ok {
		return fmt.Errorf("cannot store this value of the tag %.60q in a %v", tagged.Tag, goType)
	}
	return fmt.Errorf("cannot store a %T in a %v", v, goType)
}

// holdsPointer says whether the caller has put a pointer into an interface, to have the value stored behind it.
func (c *Codec) holdsPointer(target reflect.Value) bool {
	if target.Kind() != reflect.Interface || target.Elem().Kind() != reflect.Pointer {
		return false
	}
	pointer := target.Elem()
	return !pointer.IsNil() && pointer.Elem().Kind() != reflect.Interface && c.byType[pointer.Type()] == nil
}

// digitsOf spells a number of any type.
func digitsOf(v any) (string, bool) {
	switch n := v.(type) {
	case float64:
		return strconv.FormatFloat(n, 'f', -1, 64), true
	case ByteSize:
		return strconv.FormatInt(int64(n), 10), true
	case int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64, float32, *big.Int, decimal.Decimal:
		return fmt.Sprint(n), true
	case Tagged:
		if text, ok := n.Payload.(string); ok && (n.Tag == "float32" || n.Tag == "decimal.Decimal") {
			return text, true
		}
	}
	return "", false
}

// assignScalar converts through text, so that a number which does not fit is an error. An untagged string is read as
// the text of the target's type, unless that is a plain number.
func (c *Codec) assignScalar(target reflect.Value, v any) (done bool, err error) {
	goType := target.Type()
	text, isString := v.(string)
	digits, isNumber := digitsOf(v)
	adapter := c.adapterOf(goType)
	if adapter == nil {
		switch own := target.Addr().Interface().(type) {
		case json.Unmarshaler:
			return true, c.assignJSON(own, v)
		case encoding.TextUnmarshaler:
			if tagged, ok := v.(Tagged); ok {
				text, isString = tagged.Payload.(string)
			}
			if isString {
				return true, own.UnmarshalText([]byte(text))
			}
		case *json.Number:
			if isNumber {
				v = digits
			}
		}
		_, isRef := v.(Ref)
		if basic := basicType(goType); basic != nil && basicType(reflect.TypeOf(v)) == basic && !isRef {
			target.Set(reflect.ValueOf(v).Convert(goType))
			return true, nil
		} else if adapter = c.byType[basic]; adapter == nil {
			return false, nil
		}
	}
	// The tags of Go's plain numbers have no punctuation.
	isPlain := !strings.ContainsAny(adapter.tag, ".[")
	switch tagged, _ := v.(Tagged); {
	case adapter.fromText == nil:
		return false, nil
	case isNumber && goType.Kind() != reflect.Slice && goType.Kind() != reflect.Map:
		text = digits
	case tagged.Tag == adapter.tag:
		text, _ = tagged.Payload.(string)
	case !isString || isPlain:
		return false, nil
	}
	if v, err = readText(text, adapter); err != nil {
		return true, err
	}
	if tagged, ok := v.(Tagged); ok {
		if v, err = nearest(tagged.Tag, text); err != nil {
			return true, fmt.Errorf("cannot store %.60q in a %v: %w", text, goType, err)
		}
	}
	value := reflect.ValueOf(v)
	if value.Kind() == reflect.Pointer {
		value = value.Elem()
	}
	target.Set(value.Convert(goType))
	return true, nil
}

// nearest reads what would arrive as a Tagged, for a caller who has asked for the Go type all the same.
func nearest(tag, text string) (any, error) {
	switch tag {
	case "float32":
		return readFloat(text)
	case "complex64":
		return readComplex(text)
	case "decimal.Decimal":
		return decimal.NewFromString(text)
	case "*url.URL":
		return url.Parse(text)
	case "js.URLSearchParams":
		return url.ParseQuery(text)
	}
	return nil, errors.New("the type has no such value")
}

// assignJSON gives a number or a single text without its tag, as an UnmarshalJSON expects. A RawMessage keeps it.
func (c *Codec) assignJSON(target json.Unmarshaler, v any) error {
	w := &writer{Codec: c, forJSON: true}
	out, err := w.write(v, 0)
	if err != nil {
		return err
	}
	if _, isRaw := target.(*json.RawMessage); !isRaw {
		if digits, _ := digitsOf(v); jsonNumber.MatchString(digits) {
			out = written{"", json.Number(digits)}
		} else if _, isSingle := out.payload.(string); isSingle {
			out.tag = ""
		}
	}
	data, err := appendJSON(nil, w.box(out))
	if err != nil {
		return err
	}
	return target.UnmarshalJSON(data)
}

func (c *Codec) assignList(target reflect.Value, items []any) error {
	if target.Kind() == reflect.Slice {
		target.Set(reflect.MakeSlice(target.Type(), len(items), len(items)))
	} else if target.Len() != len(items) {
		return fmt.Errorf("cannot store %d items in a %v", len(items), target.Type())
	}
	for index, item := range items {
		if err := c.assign(target.Index(index), item); err != nil {
			return asError(err, index)
		}
	}
	return nil
}

func (c *Codec) assignMembers(target reflect.Value, members []any, present any) error {
	entries := make([]Entry, len(members))
	for index, member := range members {
		entries[index] = Entry{member, present}
	}
	return c.assignMap(target, entries)
}

// assignMap adds the entries to the map. As in encoding/json, the name "7" can be the key of a map[int]T.
func (c *Codec) assignMap(target reflect.Value, entries []Entry) error {
	goType, keys := target.Type(), map[any]bool{}
	if target.IsNil() {
		target.Set(reflect.MakeMapWithSize(goType, len(entries)))
	}
	for index, entry := range entries {
		key, value := reflect.New(goType.Key()).Elem(), reflect.New(goType.Elem()).Elem()
		step, err := any(index), c.assign(key, entry.Key)
		if name, ok := entry.Key.(string); ok {
			if step = name; err != nil && (key.CanInt() || key.CanUint()) {
				err = json.Unmarshal([]byte(name), key.Addr().Interface())
			}
		}
		if err == nil && (!key.Comparable() || keys[key.Interface()]) {
			err = fmt.Errorf("a %v cannot keep this key apart; use typedmap.Map or typedmap.Set", goType)
		}
		if err == nil {
			err = c.assign(value, entry.Value)
		}
		if err != nil {
			return asError(err, step)
		}
		keys[key.Interface()] = true
		target.SetMapIndex(key, value)
	}
	return nil
}

// adapterOf returns the adapter of a type, or of the pointer to it, as for big.Int.
func (c *Codec) adapterOf(goType reflect.Type) *Adapter {
	return cmp.Or(c.byType[goType], c.byType[reflect.PointerTo(goType)])
}
