package typedmap

// This file has the table of built-in tags, and the text of binary data, URLs and patterns (rules 27 to 31).

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"strings"
)

func builtins(limit digitLimit) []Adapter {
	adapters := []Adapter{
		integer[int](limit), integer[int8](limit), integer[int16](limit), integer[int32](limit), integer[int64](limit),
		integer[uint](limit), integer[uint8](limit), integer[uint16](limit), integer[uint32](limit),
		integer[uint64](limit),
		Text("*big.Int", limit.writeBigInt, limit.readBigInt),
		Text("*big.Rat", limit.writeRat, limit.readRat),
		Text("float64", printed[float64], readFloat),
		Text("complex128", printed[complex128], readComplex),
		Text("time.Duration", writeDuration, readDuration),
		Text("typedmap.ByteSize", writeSize, readSize),
		Text("[]uint8", writeBytes, readBytes),
		Text("js.Undefined", func(Undefined) (string, error) { return "", nil }, readUndefined),
		partial("float32", printed[float32], readFloat32),
		partial("complex64", printed[complex64], readComplex64),
		partial("decimal.Decimal", limit.writeDecimal, limit.readDecimal),
		partial("time.Time", writeTime, readTime),
		partial("*url.URL", writeURL, readURL),
		partial("js.URLSearchParams", func(query url.Values) (string, error) { return query.Encode(), nil }, readQuery),
		{tag: "js.RegExp", fromText: readPattern},
		{tag: "js.Set", fromData: toSet},
		{tag: "js.Map", fromData: toMap},
		{tag: "js.Error", fromData: toError},
	}
	for width, names := range map[int]string{
		1: "ArrayBuffer DataView Int8Array Uint8ClampedArray",
		2: "Int16Array Uint16Array",
		4: "Int32Array Uint32Array Float32Array",
		8: "BigInt64Array BigUint64Array Float64Array",
	} {
		for _, name := range strings.Fields(names) {
			adapters = append(adapters, buffer("js."+name, width))
		}
	}
	return adapters
}

// partial returns an adapter for a type that holds only some values of its tag. Its read says whether the T is exact.
// Any other value arrives as a Tagged.
func partial[T any](tag string, write func(T) (string, error), read func(string) (T, bool, error)) Adapter {
	adapter := Text[T](tag, write, nil)
	adapter.fromText = func(text string) (any, error) {
		value, isExact, err := read(text)
		if !isExact {
			return Tagged{tag, text}, err
		}
		return value, err
	}
	return adapter
}

func printed[T any](value T) (string, error) { return fmt.Sprint(value), nil }

func writeBytes(data []byte) (string, error) { return base64.StdEncoding.EncodeToString(data), nil }

var toStandardBase64 = strings.NewReplacer("-", "+", "_", "/", "\t", "", "\n", "", "\f", "", "\r", "", " ", "")

func readBytes(text string) ([]byte, error) {
	if text = toStandardBase64.Replace(text); strings.HasSuffix(text, "=") {
		return base64.StdEncoding.DecodeString(text)
	}
	return base64.RawStdEncoding.DecodeString(text)
}

// buffer returns the adapter of a typed array of JavaScript. A slice would be written back as a list.
func buffer(tag string, width int) Adapter {
	return Adapter{tag: tag, fromText: func(text string) (any, error) {
		data, err := readBytes(text)
		if err == nil && len(data)%width != 0 {
			err = fmt.Errorf("expected a multiple of %d bytes", width)
		}
		return Tagged{tag, text}, err
	}}
}

var scheme = pattern(`(?s)[A-Za-z][A-Za-z\d+.-]*:.*`)

func checkScheme(text string) error {
	if !scheme.MatchString(trim(text)) {
		return errors.New("expected a URL with a scheme, such as https:")
	}
	return nil
}

func writeURL(address *url.URL) (string, error) {
	return address.String(), checkScheme(address.String())
}

func readURL(text string) (*url.URL, bool, error) {
	address, err := url.Parse(text)
	return address, err == nil && address.String() == text, checkScheme(text)
}

func readQuery(text string) (url.Values, bool, error) {
	query, err := url.ParseQuery(text)
	return query, err == nil && query.Encode() == text, nil
}

func readPattern(text string) (any, error) {
	if !strings.HasPrefix(text, "/") || strings.Count(text, "/") < 2 {
		return nil, errors.New("expected /pattern/flags")
	}
	return Tagged{"js.RegExp", text}, nil
}

func readUndefined(text string) (Undefined, error) {
	if text != "" {
		return Undefined{}, errors.New("expected empty text")
	}
	return Undefined{}, nil
}
