// Package typedmap reads and writes JSON that keeps the types of times, decimals, sets and more. A value's type is a
// tag on its key: {"wait|time.Duration":"1m30s"}. The numbered rules in the comments are those of spec/README.md.
package typedmap

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// Options are the settings of a Codec. The zero value has the defaults.
type Options struct {
	// Adapters add your own types. One with the tag or type of an earlier or built-in adapter replaces it.
	Adapters []Adapter
	// Separator stands between a key and its tag. The default is "|".
	Separator string
	// MaxDepth bounds the levels of lists and maps. The default is 256.
	MaxDepth int
	// MaxDigits bounds the digits of a number, and the size of its exponent. The default is 10,000.
	MaxDigits int
	// Binary makes Serialize leave a []byte as it is, for a format such as MessagePack.
	Binary bool
}

// A Codec converts values under one set of Options. Goroutines can share one.
type Codec struct {
	options Options
	byTag   map[string]*Adapter
	byType  map[reflect.Type]*Adapter
}

// New checks the options and returns their Codec.
func New(options Options) (*Codec, error) {
	options.Separator = cmp.Or(options.Separator, "|")
	options.MaxDepth = cmp.Or(options.MaxDepth, 256)
	options.MaxDigits = cmp.Or(options.MaxDigits, 10_000)
	if options.MaxDepth < 0 || options.MaxDigits < 0 {
		return nil, errors.New("typedmap: MaxDepth and MaxDigits cannot be negative")
	}
	for _, adapter := range options.Adapters {
		if err := adapter.check(); err != nil {
			return nil, err
		}
	}
	c := &Codec{options, map[string]*Adapter{}, map[reflect.Type]*Adapter{}}
	for _, adapter := range append(builtins(digitLimit(options.MaxDigits)), options.Adapters...) {
		if !c.fits(adapter.tag) || !c.fits("any") || !c.fits("js.Ref") {
			return nil, fmt.Errorf("typedmap: the separator %q occurs in a tag", options.Separator)
		}
		c.byTag[adapter.tag] = &adapter
		if adapter.goType != nil {
			c.byType[adapter.goType] = &adapter
		}
	}
	return c, nil
}

var standard, _ = New(Options{})

// Marshal returns the JSON of v, with tags. It treats struct fields and their json tags as encoding/json does.
func Marshal(v any) ([]byte, error) { return standard.Marshal(v) }

// Unmarshal reads JSON with tags into what v points to: an any, or a map, slice, struct or single value.
func Unmarshal(data []byte, v any) error { return standard.Unmarshal(data, v) }

// Serialize returns the tagged tree of v, for another format's library to write.
func Serialize(v any) (any, error) { return standard.Serialize(v) }

// Deserialize reads a tagged tree that another format's library has parsed into what v points to.
// A map of the tree is a Go map, or a Map where the order of its keys should be kept.
func Deserialize(tree, v any) error { return standard.Deserialize(tree, v) }

// Marshal is the function Marshal under this codec's options.
func (c *Codec) Marshal(v any) ([]byte, error) {
	tree, err := (&writer{Codec: c, forJSON: true}).item(v, 0)
	if err != nil {
		return nil, asError(err)
	}
	data, err := appendJSON(nil, tree)
	return data, asError(err)
}

// Unmarshal is the function Unmarshal under this codec's options.
func (c *Codec) Unmarshal(data []byte, v any) error {
	tree, err := parseJSON(data)
	if err != nil {
		return asError(err)
	}
	return c.Deserialize(tree, v)
}

// Serialize is the function Serialize under this codec's options.
func (c *Codec) Serialize(v any) (any, error) {
	tree, err := (&writer{Codec: c}).item(v, 0)
	if err != nil {
		return nil, asError(err)
	}
	return c.plain(tree, tree), nil
}

// Deserialize is the function Deserialize under this codec's options.
func (c *Codec) Deserialize(tree, v any) error {
	target := reflect.ValueOf(v)
	if target.Kind() != reflect.Pointer || target.IsNil() {
		return asError(fmt.Errorf("cannot read into %T; pass a pointer that is not nil", v))
	}
	value, err := c.read(tree, "", 0)
	if err == nil {
		err = c.assign(target.Elem(), value)
	}
	return asError(err)
}

// An Adapter teaches a Codec one type. Text and Data make one.
type Adapter struct {
	tag      string
	goType   reflect.Type
	toText   func(any) (string, error)
	fromText func(string) (any, error)
	toData   func(any) (any, error)
	fromData func(*Codec, any) (any, error)
}

// Text returns an adapter that writes a T as a string. Spell the tag as a Go type, such as "shop.Money".
func Text[T any](tag string, write func(T) (string, error), read func(string) (T, error)) Adapter {
	return Adapter{
		tag:      tag,
		goType:   reflect.TypeFor[T](),
		toText:   func(v any) (string, error) { return write(v.(T)) },
		fromText: func(text string) (any, error) { return read(text) },
	}
}

// Data returns an adapter that writes a T as a D, whose parts keep their types.
func Data[T, D any](tag string, write func(T) (D, error), read func(D) (T, error)) Adapter {
	return Adapter{
		tag:    tag,
		goType: reflect.TypeFor[T](),
		toData: func(v any) (any, error) { return write(v.(T)) },
		fromData: func(c *Codec, value any) (any, error) {
			var data D
			if err := c.assign(reflect.ValueOf(&data).Elem(), value); err != nil {
				return nil, err
			}
			return read(data)
		},
	}
}

func (a Adapter) check() error {
	if !adapterTag.MatchString(a.tag) || slices.Contains([]string{"any", "js.Ref", "js.Set", "js.Map", "js.Error"}, a.tag) {
		return fmt.Errorf("typedmap: an adapter cannot have the tag %q; spell it as pkg.Type", a.tag)
	}
	switch reflect.Zero(a.goType).Interface().(type) {
	case nil, bool, string, float64, []any, map[string]any:
		return fmt.Errorf("typedmap: an adapter cannot be for %v, which is plain data or an interface", a.goType)
	}
	return nil
}
