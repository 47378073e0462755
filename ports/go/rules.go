package typedmap

// This file has what reading and writing share: keys, depth, and the order and repeats of Maps.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// space is the white space of the specification, which is not that of strings.TrimSpace.
const space = "\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a" +
	"\u2028\u2029\u202f\u205f\u3000\ufeff"

var (
	goTypeTag  = pattern(`[a-z]\w*\.[A-Z][^` + space + `]*|\*\w+\.[^` + space + `]+`)
	adapterTag = pattern(`[^=` + space + `][^` + space + `]*`)
)

// pattern compiles an expression that must match the whole text.
func pattern(source string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + source + `)$`) }

func trim(text string) string { return strings.Trim(text, space) }

// checkedTags has the tags that are refused in another letter case, by their lower case (rule 8).
var checkedTags = func() map[string]string {
	tags := map[string]string{"js.ref": "js.Ref"}
	for _, adapter := range builtins(0) {
		if strings.Contains(adapter.tag, ".") && adapter.tag != "typedmap.ByteSize" {
			tags[strings.ToLower(adapter.tag)] = adapter.tag
		}
	}
	return tags
}()

func (c *Codec) isKnown(tag string) bool {
	return c.byTag[tag] != nil || tag == "any" || tag == "js.Ref"
}

func (c *Codec) isText(tag string) bool { return c.byTag[tag] != nil && c.byTag[tag].fromText != nil }

func (c *Codec) isData(tag string) bool { return c.byTag[tag] != nil && c.byTag[tag].fromData != nil }

func rightSpelling(tag string) string { return checkedTags[strings.ToLower(trim(tag))] }

func (c *Codec) isTag(text string) bool {
	return c.isKnown(text) || goTypeTag.MatchString(text) || rightSpelling(text) != ""
}

func (c *Codec) fits(tag string) bool {
	return strings.LastIndex(c.options.Separator+tag, c.options.Separator) == 0
}

// split returns a key's name, and its tag or "" (rule 6).
func (c *Codec) split(key string) (name, tag string) {
	separator := c.options.Separator
	if at := strings.LastIndex(key, separator); at >= 0 && c.isTag(key[at+len(separator):]) {
		return key[:at], key[at+len(separator):]
	}
	return key, ""
}

// boxTag returns the tag of the box that a key makes when it is alone in its map, or "" (rule 5).
func (c *Codec) boxTag(key string) string {
	tag, ok := strings.CutPrefix(key, c.options.Separator+"=")
	if ok && tag != "any" && !strings.Contains(tag, c.options.Separator) && c.isTag(tag) {
		return tag
	}
	return ""
}

// checkDepth says whether a list or map may start inside so many others (rule 18).
func (c *Codec) checkDepth(depth int) error {
	if depth >= c.options.MaxDepth {
		return fmt.Errorf("the nesting exceeds MaxDepth (%d), or has a cycle", c.options.MaxDepth)
	}
	return nil
}

// entriesOf returns the entries of a Map in their order, or those of a Go map sorted by key.
func entriesOf(v any) (entries []Entry, isMap bool) {
	if m, ok := v.(Map); ok {
		return m.Entries, true
	}
	value := reflect.ValueOf(v)
	if value.Kind() != reflect.Map {
		return nil, false
	}
	entries = make([]Entry, 0, value.Len())
	if object, ok := v.(map[string]any); ok {
		for key, item := range object {
			entries = append(entries, Entry{key, item})
		}
	} else {
		for each := value.MapRange(); each.Next(); {
			entries = append(entries, Entry{each.Key().Interface(), each.Value().Interface()})
		}
	}
	slices.SortFunc(entries, byKey)
	return entries, true
}

func byKey(a, b Entry) int {
	x, y := reflect.ValueOf(a.Key), reflect.ValueOf(b.Key)
	switch {
	case x.Kind() != y.Kind():
		return cmp.Compare(x.Kind(), y.Kind())
	case x.Kind() == reflect.String:
		return strings.Compare(x.String(), y.String())
	case x.CanInt():
		return cmp.Compare(x.Int(), y.Int())
	case x.CanUint():
		return cmp.Compare(x.Uint(), y.Uint())
	}
	return strings.Compare(fmt.Sprint(a.Key), fmt.Sprint(b.Key))
}

const noIndex = 1<<32 - 1

// indexOf returns the number that a key such as "7" spells, or noIndex (rule 12).
func indexOf(entry Entry) uint64 {
	if key, _ := entry.Key.(string); key == "0" || key != "" && key[0] >= '1' && key[0] <= '9' {
		if index, err := strconv.ParseUint(key, 10, 32); err == nil {
			return index
		}
	}
	return noIndex
}

func isIndex(entry Entry) bool { return indexOf(entry) != noIndex }

func indexesFirst(a, b Entry) int { return cmp.Compare(indexOf(a), indexOf(b)) }

// The identities of values that a comparison of interfaces would get wrong.
type (
	integerIdentity string
	nanIdentity     struct{}
)

// seen finds the members of a Set, or the keys of a Map, that repeat an earlier one (rule 15).
type seen map[any]bool

func (s seen) repeats(v any) bool {
	if tagged, _ := v.(Tagged); tagged.Tag == "float32" {
		v, _ = readFloat(fmt.Sprint(tagged.Payload))
	}
	switch v.(type) {
	case nil, bool, string, Undefined:
	case int, int64, uint, uint64, *big.Int:
		v = integerIdentity(fmt.Sprint(v))
	case float64, float32, int8, int16, int32, uint8, uint16, uint32:
		number, _ := strconv.ParseFloat(fmt.Sprint(v), 64)
		if v = number; math.IsNaN(number) {
			v = nanIdentity{}
		}
	default:
		return false
	}
	found := s[v]
	s[v] = true
	return found
}

func checkPointer(pointer any) (Ref, error) {
	if text, ok := pointer.(string); ok && (text == "" || text[0] == '/') {
		return Ref(text), nil
	}
	return "", errors.New("a reference needs a JSON Pointer, such as /users/0")
}

// checkError checks the payload of js.Error (rule 16).
func checkError(data map[string]any) error {
	if _, ok := data["message"]; !ok {
		return errors.New("expected a map with a name and a message")
	}
	for name, value := range data {
		_, isObject := value.(map[string]any)
		if name == "fields" && !isObject && value != (Undefined{}) {
			return errors.New("expected a map of fields")
		}
		if !slices.Contains([]string{"name", "message", "class", "cause", "errors", "fields"}, name) {
			return fmt.Errorf("%.60q belongs under fields", name)
		}
	}
	return nil
}
