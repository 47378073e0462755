package typedmap

// This file reads and writes the payload of an unknown tag, which stays a tree.

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"
)

// untouched copies the payload of an unknown tag (rule 17).
func (c *Codec) untouched(node any, depth int) (any, error) {
	entries, isMap := entriesOf(node)
	list, isList := node.([]any)
	if _, isNumber := node.(json.Number); isNumber {
		return node, nil
	} else if !isMap && !isList {
		return c.readScalar(node)
	}
	err := c.checkDepth(depth)
	entries, list = slices.Clone(entries), append([]any{}, list...)
	for index := 0; index < len(list) && err == nil; index++ {
		list[index], err = c.untouched(list[index], depth+1)
	}
	for index := 0; index < len(entries) && err == nil; index++ {
		if _, ok := entries[index].Key.(string); !ok {
			return nil, fmt.Errorf("the keys of a tree are strings, not %T", entries[index].Key)
		}
		entries[index].Value, err = c.untouched(entries[index].Value, depth+1)
	}
	if isList {
		return list, err
	}
	return Map{entries, true}, err
}

func (w *writer) writeTagged(v Tagged, depth int) (written, error) {
	if text, ok := v.Payload.(string); ok && w.isText(v.Tag) {
		_, err := readText(text, w.byTag[v.Tag])
		return written{v.Tag, text}, err
	}
	if w.isKnown(v.Tag) || !goTypeTag.MatchString(v.Tag) || !w.fits(v.Tag) || rightSpelling(v.Tag) != "" {
		return written{}, fmt.Errorf("a Tagged cannot have the tag %.60q with this payload", v.Tag)
	}
	payload, err := w.untouched(v.Payload, depth)
	if err == nil {
		payload, err = w.writeUntouched(payload)
	}
	return written{v.Tag, payload}, err
}

// writeUntouched changes a copy of an unknown tag's payload in place. What the format lacks, such as NaN, is boxed.
func (w *writer) writeUntouched(node any) (_ any, err error) {
	switch n := node.(type) {
	case []any:
		for index := 0; index < len(n) && err == nil; index++ {
			n[index], err = w.writeUntouched(n[index])
		}
	case Map:
		for index := 0; index < len(n.Entries) && err == nil; index++ {
			n.Entries[index].Value, err = w.writeUntouched(n.Entries[index].Value)
		}
	case json.Number, int, *big.Int:
		text := fmt.Sprint(n)
		if !jsonNumber.MatchString(text) {
			return nil, fmt.Errorf("%.60q is no number", text)
		} else if w.forJSON {
			return json.Number(text), nil
		} else if _, isInt := n.(int); !isInt {
			return w.writeAsFloat(text)
		}
	default:
		return w.item(node, 0)
	}
	return node, err
}

// writeAsFloat gives a number of JSON to another format, unless it would lose digits there.
func (w *writer) writeAsFloat(text string) (any, error) {
	value, err := w.readScalar(json.Number(text))
	if whole, ok := value.(int); ok {
		return whole, nil
	}
	exact, tooLong := digitLimit(w.options.MaxDigits).exact(text)
	if number, ok := value.(float64); ok && err == nil && tooLong == nil && exact.Equal(decimal.NewFromFloat(number)) {
		return w.item(number, 0)
	}
	return nil, fmt.Errorf("the number %.60s would lose digits; add an adapter for its tag", text)
}
