package typedmap

// This file finds the fields of structs, by the rules of encoding/json.

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
)

type field struct {
	name                        string
	index                       []int
	rank                        int // Of two fields with one name, the lower wins.
	omitEmpty, omitZero, quoted bool
}

var fieldCache sync.Map

func fieldsOf(goType reflect.Type) []field {
	if cached, ok := fieldCache.Load(goType); ok {
		return cached.([]field)
	}
	all := allFields(goType, nil, nil)
	var fields []field
	for index, each := range all {
		hides := func(other field) bool { return other.name == each.name && other.rank <= each.rank }
		if !slices.ContainsFunc(all[:index], hides) && !slices.ContainsFunc(all[index+1:], hides) {
			fields = append(fields, each)
		}
	}
	fieldCache.Store(goType, fields)
	return fields
}

// allFields includes those of embedded structs. outer has the structs around this one, since one may embed itself.
func allFields(goType reflect.Type, index []int, outer []reflect.Type) (fields []field) {
	if slices.Contains(outer, goType) {
		return nil
	}
	for number := range goType.NumField() {
		each, at := goType.Field(number), append(slices.Clip(index), number)
		inner := each.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		tag := strings.Split(each.Tag.Get("json"), ",")
		has := func(option string) bool { return slices.Contains(tag[1:], option) }
		if each.Anonymous && tag[0] == "" && inner.Kind() == reflect.Struct {
			fields = append(fields, allFields(inner, at, append(outer, goType))...)
		} else if each.IsExported() && each.Tag.Get("json") != "-" {
			rank := 2 * len(at)
			if tag[0] == "" {
				rank++
			}
			quoted := has("string") && inner.Kind() != reflect.Slice && basicType(inner) != nil
			fields = append(fields, field{cmp.Or(tag[0], each.Name), at, rank, has("omitempty"), has("omitzero"), quoted})
		}
	}
	return fields
}

func exportsFields(goType reflect.Type) bool {
	return slices.ContainsFunc(reflect.VisibleFields(goType), reflect.StructField.IsExported)
}

func structEntries(value reflect.Value) ([]Entry, error) {
	fields := fieldsOf(value.Type())
	if len(fields) == 0 && !value.IsZero() && !exportsFields(value.Type()) {
		return nil, fmt.Errorf("cannot write a %v, which exports no fields; add an adapter for it", value.Type())
	}
	entries := make([]Entry, 0, len(fields))
	for _, each := range fields {
		item, behindNil := value.FieldByIndexErr(each.index)
		if behindNil != nil || each.omitEmpty && isEmpty(item) || each.omitZero && isZero(item) {
			continue
		}
		entry := Entry{each.name, item.Interface()}
		if each.quoted && reflect.Indirect(item).IsValid() {
			text, err := json.Marshal(entry.Value)
			if err != nil {
				return nil, asError(err, each.name)
			}
			entry.Value = string(text)
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func isEmpty(value reflect.Value) bool {
	switch value.Kind() {
	case reflect.Array, reflect.Slice, reflect.Map:
		return value.Len() == 0
	}
	return value.Kind() != reflect.Struct && value.IsZero()
}

func isZero(value reflect.Value) bool {
	own, ok := value.Interface().(interface{ IsZero() bool })
	return value.IsZero() || ok && own.IsZero()
}

// assignStruct fills the fields that the entries name, in any letter case. It skips the other entries.
func (c *Codec) assignStruct(target reflect.Value, entries []Entry) error {
	fields := fieldsOf(target.Type())
	for _, entry := range entries {
		name, ok := entry.Key.(string)
		if !ok {
			return fmt.Errorf("cannot store a key of type %T in a %v", entry.Key, target.Type())
		}
		at := slices.IndexFunc(fields, func(each field) bool { return each.name == name })
		if at < 0 {
			at = slices.IndexFunc(fields, func(each field) bool { return strings.EqualFold(each.name, name) })
		}
		if at >= 0 {
			if err := c.assignField(target, fields[at], entry.Value); err != nil {
				return asError(err, name)
			}
		}
	}
	return nil
}

func (c *Codec) assignField(target reflect.Value, each field, v any) error {
	for _, number := range each.index {
		if target.Kind() == reflect.Pointer && target.IsNil() {
			if !target.CanSet() {
				return fmt.Errorf("cannot make the embedded %v, which is not exported", target.Type())
			}
			target.Set(reflect.New(target.Type().Elem()))
		}
		target = reflect.Indirect(target).Field(number)
	}
	if text, ok := v.(string); ok && each.quoted {
		return json.Unmarshal([]byte(text), target.Addr().Interface())
	}
	return c.assign(target, v)
}
