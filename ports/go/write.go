package typedmap

// This file turns a value into its tagged tree: rules 33 to 37. The maps of that tree are Maps, to keep their order.

import (
	"cmp"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
)

type writer struct {
	*Codec
	forJSON bool
}

// written is a payload, with its tag if it needs one.
type written struct {
	tag     string
	payload any
}

func (w *writer) box(out written) any {
	if out.tag == "" {
		return out.payload
	}
	return Map{Entries: []Entry{{w.options.Separator + "=" + out.tag, out.payload}}}
}

// item writes a value that has no key.
func (w *writer) item(v any, depth int) (any, error) {
	out, err := w.write(v, depth)
	return w.box(out), err
}

func (w *writer) write(v any, depth int) (written, error) {
	switch value := v.(type) {
	case nil, bool, string:
		return written{"", v}, nil
	case float64:
		// Another library might drop the sign of -0.
		if !math.IsNaN(value) && !math.IsInf(value, 0) && (w.forJSON || value != 0 || !math.Signbit(value)) {
			return written{"", v}, nil
		}
	case json.Number:
		return w.writeJSON([]byte(cmp.Or(value, "0")), depth)
	}
	value := reflect.ValueOf(v)
	if kind := value.Kind(); (kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map) && value.IsNil() {
		return written{}, nil
	}
	if _, isBytes := v.([]byte); isBytes && w.options.Binary && !w.forJSON {
		return written{"", v}, nil
	}
	if adapter := w.byType[value.Type()]; adapter != nil {
		return w.adapt(adapter, v, depth)
	}
	switch v := v.(type) {
	case Set:
		return w.writeSet(v, depth)
	case Map:
		return w.writeMap(v, depth)
	case Tagged:
		return w.writeTagged(v, depth)
	case Ref:
		_, err := checkPointer(string(v))
		return written{"js.Ref", v}, err
	case json.Marshaler:
		// An error that spells itself is written its own way, below.
	case error:
		return w.writeError(v, depth)
	}
	return w.writeByKind(value, depth)
}

func (w *writer) adapt(adapter *Adapter, v any, depth int) (out written, err error) {
	if out.tag = adapter.tag; adapter.toText != nil {
		out.payload, err = adapter.toText(v)
	} else {
		out.payload, err = adapter.toData(v)
	}
	if err != nil {
		return out, fmt.Errorf("cannot write the %T as %s: %w", v, adapter.tag, err)
	}
	if adapter.toText != nil {
		return out, nil
	}
	// Data that is an adapter's value counts as a level, or two adapters could call each other without end.
	if inner := w.byType[reflect.TypeOf(out.payload)]; inner != nil && inner.toData != nil {
		if err = w.checkDepth(depth); err != nil {
			return out, err
		}
		depth++
	}
	out.payload, err = w.item(out.payload, depth)
	return out, err
}

func (w *writer) writeByKind(value reflect.Value, depth int) (written, error) {
	goType := value.Type()
	if value.Kind() == reflect.Pointer {
		// Only a chain of pointers can be a cycle with no list or map in it.
		if kind := goType.Elem().Kind(); kind == reflect.Pointer || kind == reflect.Interface {
			if err := w.checkDepth(depth); err != nil {
				return written{}, err
			}
			depth++
		}
		return w.write(value.Elem().Interface(), depth)
	}
	if goType.PkgPath() != "" {
		// The adapter or the methods may be those of the pointer, as for big.Int.
		pointer := reflect.New(goType)
		pointer.Elem().Set(value)
		if adapter := w.byType[pointer.Type()]; adapter != nil {
			return w.adapt(adapter, pointer.Interface(), depth)
		}
		switch marshaler := pointer.Interface().(type) {
		case json.Marshaler:
			data, err := marshaler.MarshalJSON()
			if err != nil {
				return written{}, err
			}
			return w.writeJSON(data, depth)
		case encoding.TextMarshaler:
			text, err := marshaler.MarshalText()
			return written{"", string(text)}, err
		}
		if basic := basicType(goType); basic != nil {
			return w.write(value.Convert(basic).Interface(), depth)
		}
	}
	switch value.Kind() {
	case reflect.Slice, reflect.Array:
		items, _ := itemsOf(value.Interface())
		out, err := w.writeList(items, depth)
		if adapter := w.textAdapter(goType.Elem()); adapter != nil && len(items) == 0 {
			out.tag = adapter.tag
		}
		return out, err
	case reflect.Map:
		return w.writeGoMap(value, depth)
	case reflect.Struct:
		entries, err := structEntries(value)
		if err != nil {
			return written{}, err
		}
		return w.writeObject(entries, depth)
	}
	return written{}, fmt.Errorf("cannot write a %v; add an adapter for it", goType)
}

// textAdapter returns the adapter of a type whose values all take one text tag.
func (c *Codec) textAdapter(goType reflect.Type) *Adapter {
	if adapter := c.byType[goType]; adapter != nil && adapter.toText != nil && adapter.tag != "float64" {
		return adapter
	}
	return nil
}

func (w *writer) writeJSON(data []byte, depth int) (written, error) {
	tree, err := parseJSON(data)
	if err == nil {
		tree, err = w.read(tree, "", depth)
	}
	if err != nil {
		return written{}, err
	}
	return w.write(tree, depth)
}

// writeAll writes the children of a list or map. If they are all single texts of one tag, it returns that too.
func (w *writer) writeAll(count int, child func(int) (step, value any), depth int) ([]written, string, error) {
	if err := w.checkDepth(depth); err != nil {
		return nil, "", err
	}
	all, shared := make([]written, count), ""
	for index := range all {
		step, value := child(index)
		out, err := w.write(value, depth+1)
		if err != nil {
			return nil, "", asError(err, step)
		}
		if _, isSingle := out.payload.(string); isSingle && (index == 0 && w.isText(out.tag) || out.tag == shared) {
			shared = out.tag
		} else {
			shared = ""
		}
		all[index] = out
	}
	return all, shared, nil
}

func (w *writer) writeValues(entries []Entry, depth int) ([]written, string, error) {
	return w.writeAll(len(entries), func(i int) (any, any) { return entries[i].Key, entries[i].Value }, depth)
}

func (w *writer) writeList(items []any, depth int) (written, error) {
	all, shared, err := w.writeAll(len(items), func(i int) (any, any) { return i, items[i] }, depth)
	list := make([]any, len(all))
	for index, out := range all {
		if list[index] = out.payload; shared == "" {
			list[index] = w.box(out)
		}
	}
	return written{shared, list}, err
}

func (w *writer) writeObject(entries []Entry, depth int) (written, error) {
	all, _, err := w.writeValues(entries, depth)
	return written{"", w.withTags(entries, all)}, err
}

// withTags puts each tag on its key, and escapes the names that would be misread (rule 35).
func (w *writer) withTags(entries []Entry, all []written) Map {
	node := Map{Entries: make([]Entry, len(all))}
	for index, out := range all {
		name := entries[index].Key.(string)
		key, misread := name, ""
		if out.tag != "" {
			key += w.options.Separator + out.tag
		} else {
			_, misread = w.split(name)
		}
		if misread != "" || len(all) == 1 && w.boxTag(key) != "" {
			key, out.payload = name+w.options.Separator+"any", w.box(out)
		}
		node.Entries[index] = Entry{key, out.payload}
	}
	return node
}

func (w *writer) writeGoMap(value reflect.Value, depth int) (written, error) {
	entries, _ := entriesOf(value.Interface())
	goType := value.Type()
	if goType.Elem() == reflect.TypeFor[struct{}]() {
		return w.writeSet(keysOf(entries), depth)
	}
	for index, entry := range entries {
		if key := reflect.ValueOf(entry.Key); key.Kind() != reflect.String {
			entries, _ = entriesOf(value.Interface())
			return w.writeMap(Map{Entries: entries}, depth)
		} else if key.Type().PkgPath() != "" {
			entries[index].Key = key.String()
		}
	}
	if kind := goType.Key().Kind(); kind != reflect.String && kind != reflect.Interface {
		return w.writeMap(Map{}, depth)
	}
	adapter := w.textAdapter(goType.Elem())
	if adapter == nil {
		return w.writeObject(entries, depth)
	}
	all, _, err := w.writeValues(entries, depth)
	for index, out := range all {
		// Under a text tag, bytes would be read as its text.
		if data, isBytes := out.payload.([]byte); isBytes {
			out.payload, _ = adapter.toText(data)
		}
		entries[index].Value = out.payload
	}
	return written{adapter.tag, Map{Entries: entries}}, err
}

func keysOf(entries []Entry) []any {
	keys := make([]any, len(entries))
	for index, entry := range entries {
		keys[index] = entry.Key
	}
	return keys
}

var errRepeat = errors.New("two members or keys would be read as one")

func (w *writer) writeSet(members []any, depth int) (written, error) {
	if slices.ContainsFunc(members, seen{}.repeats) {
		return written{}, errRepeat
	}
	out, err := w.writeList(members, depth)
	return written{"js.Set", w.box(out)}, err
}

func (w *writer) writeMap(m Map, depth int) (written, error) {
	keys := keysOf(m.Entries)
	if slices.ContainsFunc(keys, seen{}.repeats) {
		return written{}, errRepeat
	}
	// Serialize gives Go maps, which have no order, so there a Map is always a list of pairs.
	if m.Keyed && w.forJSON && len(keys) > 0 && allOf(reflect.TypeFor[string](), keys) {
		return w.writeKeyed(m.Entries, depth)
	}
	pairs := make([]any, len(keys))
	for index, entry := range m.Entries {
		pairs[index] = []any{entry.Key, entry.Value}
	}
	out, err := w.writeList(pairs, depth)
	if m.Keyed && !w.forJSON {
		out.payload = respelt{keys, out.payload.([]any)}
	}
	return written{"js.Map", out.payload}, err
}

func (w *writer) writeKeyed(entries []Entry, depth int) (written, error) {
	all, shared, err := w.writeValues(entries, depth)
	if shared != "" && slices.IsSortedFunc(entries, indexesFirst) {
		node := Map{Entries: slices.Clone(entries)}
		for index, out := range all {
			node.Entries[index].Value = out.payload
		}
		return written{shared, node}, nil
	}
	node := w.withTags(entries, all)
	if !slices.IsSortedFunc(node.Entries, indexesFirst) {
		// An escaped key is no index, so a reader leaves it in its place.
		for index, entry := range node.Entries {
			if isIndex(entry) {
				node.Entries[index].Key = entry.Key.(string) + w.options.Separator + "any"
			}
		}
	}
	return written{"js.Map", node}, err
}

func (w *writer) writeError(cause error, depth int) (written, error) {
	data, ok := cause.(JSError)
	if !ok {
		data = JSError{"name": "Error", "message": cause.Error()}
		if inner := errors.Unwrap(cause); inner != nil {
			data["cause"] = inner
		} else if joined, ok := cause.(interface{ Unwrap() []error }); ok {
			data["name"], data["errors"] = "AggregateError", joined.Unwrap()
		}
		if value := reflect.Indirect(reflect.ValueOf(cause)); value.Kind() == reflect.Struct && exportsFields(value.Type()) {
			entries, err := structEntries(value)
			if err != nil {
				return written{}, err
			}
			fields := map[string]any{}
			for _, entry := range entries {
				fields[entry.Key.(string)] = entry.Value
			}
			data["fields"] = fields
		}
	}
	if err := checkError(data); err != nil {
		return written{}, err
	}
	out, err := w.write(map[string]any(data), depth)
	return written{"js.Error", out.payload}, err
}
