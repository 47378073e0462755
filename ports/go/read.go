package typedmap

// This file turns a tagged tree into its value: rules 2 to 18.

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// read returns the value of a node under its tag, or under none. depth counts the lists and maps around it.
func (c *Codec) read(node any, tag string, depth int) (any, error) {
	entries, isMap := entriesOf(node)
	list, isList := node.([]any)
	box := ""
	for _, entry := range entries {
		key, ok := entry.Key.(string)
		if !ok {
			return nil, fmt.Errorf("the keys of a tree are strings, not %T", entry.Key)
		}
		if len(entries) == 1 {
			box = c.boxTag(key)
		}
	}
	adapter := c.byTag[tag]
	switch {
	case tag == "" || tag == "any":
		switch {
		case isList:
			return c.readList(list, "", depth)
		case box != "":
			return c.read(entries[0].Value, box, depth)
		case isMap:
			return c.readObject(entries, depth)
		}
		return c.readScalar(node)
	case tag == "js.Ref":
		return checkPointer(node)
	case adapter == nil && rightSpelling(tag) != "":
		return nil, fmt.Errorf("the tag %.60q is spelt %s", tag, rightSpelling(tag))
	case adapter == nil:
		payload, err := c.untouched(node, depth)
		return Tagged{tag, payload}, err
	case adapter.fromText != nil && isList:
		return c.readList(list, tag, depth)
	case isMap && (adapter.fromText != nil || tag == "js.Map" && box == ""):
		return c.readKeyed(entries, adapter, depth)
	case adapter.fromText != nil:
		return readText(node, adapter)
	case c.isData(box):
		if err := c.checkDepth(depth); err != nil {
			return nil, err
		}
		depth++
	}
	data, err := c.read(node, "", depth)
	if err != nil {
		return nil, err
	}
	value, err := adapter.fromData(c, data)
	if _, hasPath := err.(*Error); err != nil && !hasPath {
		err = fmt.Errorf("cannot read the payload as %s: %w", tag, err)
	}
	return value, err
}

// readScalar applies rules 2 and 3. A format's library may give numbers of any Go type, and times of its own.
func (c *Codec) readScalar(node any) (any, error) {
	switch n := node.(type) {
	case nil, bool, string, float64:
		return node, nil
	case float32:
		return float64(n), nil
	case json.Number:
		number, err := strconv.ParseFloat(string(n), 64)
		if math.Abs(number) >= 1<<53 && !strings.ContainsAny(string(n), ".eE") && formatJS(number) != string(n) {
			return c.integer(string(n))
		}
		if err != nil {
			return nil, fmt.Errorf("%.60s is too large for a float64; tag it as decimal.Decimal", n)
		}
		return number, nil
	case int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64:
		text := fmt.Sprint(n)
		if number, _ := strconv.ParseFloat(text, 64); math.Abs(number) < 1<<53 {
			return number, nil
		}
		return c.integer(text)
	}
	if c.byType[reflect.TypeOf(node)] == nil {
		return nil, fmt.Errorf("a tree cannot hold a %T", node)
	}
	return node, nil
}

func (c *Codec) integer(digits string) (any, error) {
	if small, err := strconv.Atoi(digits); err == nil {
		return small, nil
	}
	return digitLimit(c.options.MaxDigits).readBigInt(digits)
}

func readText(node any, adapter *Adapter) (any, error) {
	var text string
	switch n := node.(type) {
	case nil:
		return nil, nil
	case string:
		text = n
	case []byte:
		if text = string(n); !utf8.Valid(n) {
			return nil, fmt.Errorf("the text of %s is not UTF-8", adapter.tag)
		}
	case time.Time: // A YAML library reads an unquoted time by itself.
		text = n.Format(time.RFC3339Nano)
	default:
		text = fmt.Sprint(n)
	}
	value, err := adapter.fromText(text)
	if err != nil {
		return nil, fmt.Errorf("cannot read %.60q as %s: %w", text, adapter.tag, err)
	}
	return value, nil
}

// readList gives a typed list as a slice of its type, such as []time.Duration, if every item has that type.
func (c *Codec) readList(list []any, tag string, depth int) (any, error) {
	if err := c.checkDepth(depth); err != nil {
		return nil, err
	}
	items := make([]any, len(list))
	for index, node := range list {
		var err error
		if items[index], err = c.read(node, tag, depth+1); err != nil {
			return nil, asError(err, index)
		}
	}
	// A []uint8 would be written back as bytes.
	if tag == "" || tag == "uint8" || !allOf(c.byTag[tag].goType, items) {
		return items, nil
	}
	typed := reflect.MakeSlice(reflect.SliceOf(c.byTag[tag].goType), len(items), len(items))
	for index, item := range items {
		typed.Index(index).Set(reflect.ValueOf(item))
	}
	return typed.Interface(), nil
}

func allOf(goType reflect.Type, items []any) bool {
	return goType != nil && !slices.ContainsFunc(items, func(item any) bool { return reflect.TypeOf(item) != goType })
}

func (c *Codec) readObject(entries []Entry, depth int) (map[string]any, error) {
	if err := c.checkDepth(depth); err != nil {
		return nil, err
	}
	object := make(map[string]any, len(entries))
	for index, entry := range entries {
		name, tag := c.split(entry.Key.(string))
		value, err := c.read(entry.Value, tag, depth+1)
		if object[name] = value; err == nil && len(object) == index {
			err = errors.New("two keys have this name")
		}
		if err != nil {
			return nil, asError(err, name)
		}
	}
	return object, nil
}

// readKeyed reads a typed map, or a map under js.Map. A typed map is a Go map, such as map[string]int, if that is
// written back the same: its values have one type, and its keys are sorted.
func (c *Codec) readKeyed(entries []Entry, adapter *Adapter, depth int) (any, error) {
	entries = slices.Clone(entries)
	slices.SortStableFunc(entries, indexesFirst)
	if adapter.fromText == nil {
		object, err := c.readObject(entries, depth)
		for index, entry := range entries {
			name, _ := c.split(entry.Key.(string))
			entries[index] = Entry{name, object[name]}
		}
		return Map{entries, true}, err
	}
	if err := c.checkDepth(depth); err != nil {
		return nil, err
	}
	fits := adapter.goType != nil && adapter.tag != "float64"
	for index, entry := range entries {
		value, err := c.read(entry.Value, adapter.tag, depth+1)
		if err != nil {
			return nil, asError(err, entry.Key)
		}
		entries[index].Value = value
		isSorted := index == 0 || isIndex(entries[index-1]) || byKey(entries[index-1], entry) < 0
		fits = fits && isSorted && reflect.TypeOf(value) == adapter.goType
	}
	if !fits {
		return Map{entries, true}, nil
	}
	typed := reflect.MakeMapWithSize(reflect.MapOf(reflect.TypeFor[string](), adapter.goType), len(entries))
	for _, entry := range entries {
		typed.SetMapIndex(reflect.ValueOf(entry.Key), reflect.ValueOf(entry.Value))
	}
	return typed.Interface(), nil
}

// itemsOf returns the items of any slice or array.
func itemsOf(v any) (items []any, ok bool) {
	if items, ok = v.([]any); ok {
		return items, true
	}
	list := reflect.ValueOf(v)
	if list.Kind() != reflect.Slice && list.Kind() != reflect.Array {
		return nil, false
	}
	items = make([]any, list.Len())
	for index := range items {
		items[index] = list.Index(index).Interface()
	}
	return items, true
}

// listOf returns the items of a value that was read from a list, or from a typed list whose tag is unknown (rule 13).
func listOf(v any) ([]any, bool) {
	if tagged, ok := v.(Tagged); ok {
		items, isList := tagged.Payload.([]any)
		for index, item := range items {
			items[index] = Tagged{tagged.Tag, item}
		}
		return items, isList
	}
	if _, isBytes := v.([]byte); isBytes || v == nil || reflect.TypeOf(v).Name() != "" {
		return nil, false
	}
	return itemsOf(v)
}

func withoutNegativeZero(v any) any {
	if v == float64(0) || v == float32(0) {
		return reflect.Zero(reflect.TypeOf(v)).Interface()
	}
	return v
}

func toSet(_ *Codec, data any) (any, error) {
	items, ok := listOf(data)
	if !ok {
		return nil, errors.New("expected a list")
	}
	set, members := make(Set, 0, len(items)), seen{}
	for _, item := range items {
		if !members.repeats(item) {
			set = append(set, withoutNegativeZero(item))
		}
	}
	return set, nil
}

func toMap(_ *Codec, data any) (any, error) {
	pairs, ok := listOf(data)
	entries, keys := make([]Entry, len(pairs)), seen{}
	for index := 0; index < len(pairs) && ok; index++ {
		pair, _ := listOf(pairs[index])
		if ok = len(pair) == 2; ok {
			if keys.repeats(pair[0]) {
				return nil, errors.New("a key occurs twice")
			}
			entries[index] = Entry{withoutNegativeZero(pair[0]), pair[1]}
		}
	}
	if !ok {
		return nil, errors.New("expected a map, or a list of [key, value]")
	}
	return Map{Entries: entries}, nil
}

func toError(_ *Codec, data any) (any, error) {
	object, _ := data.(map[string]any)
	return JSError(object), checkError(object)
}
