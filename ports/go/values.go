package typedmap

import (
	"fmt"
	"reflect"
	"strings"
)

// A Set has its members in their order.
type Set []any

// A Map has keys of any type, in their order. It stands where a Go map would lose either.
type Map struct {
	Entries []Entry
	// Keyed says that the Map is spelt as a map, and not as a list of pairs. References lead through that form.
	Keyed bool
}

// An Entry is one key of a Map, with its value.
type Entry struct{ Key, Value any }

// Get returns the value of the first key that is deeply equal to this one.
func (m Map) Get(key any) (value any, found bool) {
	for _, entry := range m.Entries {
		if reflect.DeepEqual(entry.Key, key) {
			return entry.Value, true
		}
	}
	return nil, false
}

// Tagged is a tag with its untouched payload: an unknown tag, or a value that Go has no exact type for.
// In the payload, a map is a Map and a number of JSON is a json.Number.
type Tagged struct {
	Tag     string
	Payload any
}

// A Ref is a later occurrence of a shared value. It holds the JSON Pointer to the first.
type Ref string

// Undefined is JavaScript's undefined.
type Undefined struct{}

// ByteSize is a number of bytes, which is written as "10MB".
type ByteSize int64

// JSError is a JavaScript error. It has "message", and may have "name", "class", "cause", "errors" and "fields".
type JSError map[string]any

func (e JSError) Error() string { return fmt.Sprint(e["message"]) }

// Unwrap returns the cause, if that is an error.
func (e JSError) Unwrap() error {
	cause, _ := e["cause"].(error)
	return cause
}

// An Error says why a document or a value is refused.
type Error struct {
	// Path has the names (strings) and indexes (ints) that lead to the fault.
	Path []any
	Err  error
}

func (e *Error) Error() string {
	var steps []string
	for index, step := range e.Path {
		if name, ok := step.(string); ok {
			step = fmt.Sprintf("%.60q", name)
		}
		if index < 8 || index >= len(e.Path)-8 {
			steps = append(steps, fmt.Sprintf("[%v]", step))
		} else if index == 8 {
			steps = append(steps, "...")
		}
	}
	if steps == nil {
		steps = []string{"the root"}
	}
	return fmt.Sprintf("typedmap: %v (at %s)", e.Err, strings.Join(steps, ""))
}

func (e *Error) Unwrap() error { return e.Err }

// asError gives an error the type *Error, and puts these steps before its path.
func asError(err error, steps ...any) error {
	if err == nil {
		return nil
	}
	if inner, ok := err.(*Error); ok {
		return &Error{append(steps, inner.Path...), inner.Err}
	}
	return &Error{steps, err}
}
