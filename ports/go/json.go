package typedmap

// This file has JSON as text (rule 1). encoding/json checks the syntax, but cannot build the tree: it drops the order
// of keys, and replaces half a surrogate pair. Here such a half becomes the three bytes that UTF-8 would give it.

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

var jsonNumber = pattern(`-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?`)

func parseJSON(data []byte) (any, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if !utf8.Valid(data) {
		return nil, errors.New("the document is not UTF-8")
	}
	if !json.Valid(data) {
		return nil, fmt.Errorf("the document is not JSON: %w", json.Unmarshal(data, new(json.RawMessage)))
	}
	return (&parser{data}).node(), nil
}

// A parser holds the rest of a document that is known to be valid.
type parser struct{ rest []byte }

// next skips white space, commas and colons, and returns the byte after them.
func (p *parser) next() byte {
	for p.rest[0] <= ' ' || p.rest[0] == ',' || p.rest[0] == ':' {
		p.rest = p.rest[1:]
	}
	return p.rest[0]
}

func (p *parser) take(count int) []byte {
	taken := p.rest[:count]
	p.rest = p.rest[count:]
	return taken
}

func (p *parser) node() any {
	switch p.next() {
	case '"':
		return p.text()
	case '{':
		return p.object()
	case '[':
		list := []any{}
		for p.take(1); p.next() != ']'; {
			list = append(list, p.node())
		}
		p.take(1)
		return list
	case 't':
		p.take(4)
		return true
	case 'f':
		p.take(5)
		return false
	case 'n':
		p.take(4)
		return nil
	}
	end := 0
	for end < len(p.rest) && strings.IndexByte("0123456789+-.eE", p.rest[end]) >= 0 {
		end++
	}
	return json.Number(p.take(end))
}

func (p *parser) object() Map {
	entries, places := make([]Entry, 0, 4), map[string]int{}
	for p.take(1); p.next() != '}'; {
		key := p.text()
		if place, repeats := places[key]; repeats {
			entries[place].Value = p.node()
		} else {
			places[key] = len(entries)
			entries = append(entries, Entry{key, p.node()})
		}
	}
	p.take(1)
	return Map{Entries: entries}
}

func (p *parser) text() string {
	var text []byte
	for p.take(1); ; {
		end := 0
		for p.rest[end] != '"' && p.rest[end] != '\\' {
			end++
		}
		run := p.take(end)
		if p.take(1)[0] == '\\' {
			text = p.appendEscape(append(text, run...))
		} else if text == nil {
			return string(run)
		} else {
			return string(append(text, run...))
		}
	}
}

func (p *parser) appendEscape(text []byte) []byte {
	if letter := p.take(1)[0]; letter != 'u' {
		return append(text, "\"\\/\b\f\n\r\t"[strings.IndexByte(`"\/bfnrt`, letter)])
	}
	unit := codeUnit(p.take(4))
	if !utf16.IsSurrogate(unit) {
		return utf8.AppendRune(text, unit)
	}
	if bytes.HasPrefix(p.rest, []byte(`\u`)) {
		if pair := utf16.DecodeRune(unit, codeUnit(p.rest[2:6])); pair != utf8.RuneError {
			p.take(6)
			return utf8.AppendRune(text, pair)
		}
	}
	return append(text, 0xed, byte(0x80|unit>>6&0x3f), byte(0x80|unit&0x3f))
}

func codeUnit(hex []byte) rune {
	unit, _ := strconv.ParseUint(string(hex), 16, 16)
	return rune(unit)
}

// appendJSON writes a tree that a writer has made.
func appendJSON(out []byte, node any) (_ []byte, err error) {
	switch n := node.(type) {
	case bool:
		return strconv.AppendBool(out, n), nil
	case float64:
		return append(out, formatJS(n)...), nil
	case json.Number:
		return append(out, n...), nil
	case string:
		return appendString(out, n)
	case Ref:
		return appendString(out, string(n))
	case []any:
		out = append(out, '[')
		for index, item := range n {
			if index > 0 {
				out = append(out, ',')
			}
			if out, err = appendJSON(out, item); err != nil {
				return nil, asError(err, index)
			}
		}
		return append(out, ']'), nil
	case Map:
		out = append(out, '{')
		for index, entry := range n.Entries {
			if index > 0 {
				out = append(out, ',')
			}
			if out, err = appendString(out, entry.Key.(string)); err == nil {
				out, err = appendJSON(append(out, ':'), entry.Value)
			}
			if err != nil {
				return nil, asError(err, entry.Key)
			}
		}
		return append(out, '}'), nil
	}
	return append(out, "null"...), nil
}

func appendString(out []byte, text string) ([]byte, error) {
	out = append(out, '"')
	for at := 0; at < len(text); {
		char, size := utf8.DecodeRuneInString(text[at:])
		switch rest := text[at:]; {
		case char == '"' || char == '\\':
			out = append(out, '\\', byte(char))
		case char == '\n':
			out = append(out, `\n`...)
		case char < ' ':
			out = fmt.Appendf(out, `\u%04x`, char)
		case char != utf8.RuneError || size > 1:
			out = append(out, rest[:size]...)
		case len(rest) > 2 && rest[0] == 0xed && rest[1]&0xe0 == 0xa0 && rest[2]&0xc0 == 0x80:
			out, size = fmt.Appendf(out, `\ud%03x`, int(rest[1]&0x3f)<<6|int(rest[2]&0x3f)), 3
		default:
			return nil, errors.New("the string is not UTF-8; use a []byte")
		}
		at += size
	}
	return append(out, '"'), nil
}

// formatJS spells a number as JavaScript does, on which rules 3 and 17 depend.
func formatJS(number float64) string {
	if size := math.Abs(number); size == 0 || size >= 1e-6 && size < 1e21 {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return strings.Replace(strconv.FormatFloat(number, 'e', -1, 64), "e-0", "e-", 1)
}
