package typedmap

// This file turns a written tree into the result of Serialize, in the types that every format's library knows.

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// respelt is a keyed Map that is written as pairs, since a Go map would lose its order.
type respelt struct{ keys, pairs []any }

func (c *Codec) plain(node, root any) any {
	switch n := node.(type) {
	case float64:
		if n == math.Trunc(n) && math.Abs(n) < 1<<53 {
			return int64(n)
		}
	case Ref:
		return c.throughPairs(string(n), root)
	case respelt:
		return c.plain(n.pairs, root)
	case []any:
		list := make([]any, len(n))
		for index, item := range n {
			list[index] = c.plain(item, root)
		}
		return list
	case Map:
		object := make(map[string]any, len(n.Entries))
		for _, entry := range n.Entries {
			object[entry.Key.(string)] = c.plain(entry.Value, root)
		}
		return object
	}
	return node
}

var unescapeStep = strings.NewReplacer("~1", "/", "~0", "~")

// throughPairs follows a pointer, and changes each step into a respelt Map: /m/key becomes /m/0/1.
func (c *Codec) throughPairs(pointer string, node any) string {
	steps := strings.Split(pointer, "/")
	for at := 1; at < len(steps); at++ {
		name := unescapeStep.Replace(steps[at])
		node = c.unboxed(node)
		if m, ok := node.(respelt); ok {
			if index := slices.Index(m.keys, any(name)); index >= 0 {
				steps = slices.Replace(steps, at, at+1, strconv.Itoa(index), "1")
			}
			node, name = m.pairs, steps[at]
		}
		node = c.child(node, name)
	}
	return strings.Join(steps, "/")
}

func (c *Codec) unboxed(node any) any {
	if m, _ := node.(Map); len(m.Entries) == 1 && c.boxTag(m.Entries[0].Key.(string)) != "" {
		return c.unboxed(m.Entries[0].Value)
	}
	return node
}

func (c *Codec) child(node any, name string) any {
	list, _ := node.([]any)
	if index, err := strconv.Atoi(name); err == nil && index >= 0 && index < len(list) {
		return list[index]
	}
	m, _ := node.(Map)
	for _, entry := range m.Entries {
		if key := entry.Key.(string); strings.HasPrefix(key, name) {
			if each, _ := c.split(key); each == name {
				return entry.Value
			}
		}
	}
	return nil
}
