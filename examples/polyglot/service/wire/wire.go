// Package wire writes and reads typed maps as JSON or MessagePack, by their media type.
package wire

import (
	"bytes"
	"cmp"

	"github.com/vmihailenco/msgpack/v5"
	"typed-map-codec/typedmap"
)

// MessagePack is that format's media type. Any other means JSON.
const MessagePack = "application/vnd.msgpack"

var binary, _ = typedmap.New(typedmap.Options{Binary: true})

// Marshal writes v in the format of a media type.
func Marshal(mediaType string, v any) ([]byte, error) {
	if mediaType != MessagePack {
		return typedmap.Marshal(v)
	}
	tree, err := binary.Serialize(v)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	// A Go map has no order. Sorted, its keys reach a JavaScript Map in the same order every time.
	err = msgpack.NewEncoder(&out).SetSortMapKeys(true).Encode(tree)
	return out.Bytes(), err
}

// Unmarshal reads data in the format of a media type into what v points to.
func Unmarshal(mediaType string, data []byte, v any) error {
	if mediaType != MessagePack {
		return typedmap.Unmarshal(data, v)
	}
	decoder := msgpack.NewDecoder(bytes.NewReader(data))
	decoder.SetMapDecoder(orderedMap)
	tree, err := decoder.DecodeInterface()
	if err != nil {
		return err
	}
	return binary.Deserialize(tree, v)
}

// orderedMap keeps the order of a map's keys, which is part of a JavaScript Map.
func orderedMap(decoder *msgpack.Decoder) (any, error) {
	var ordered typedmap.Map
	count, err := decoder.DecodeMapLen()
	for ; count > 0 && err == nil; count-- {
		key, keyErr := decoder.DecodeInterface()
		value, valueErr := decoder.DecodeInterface()
		ordered.Entries = append(ordered.Entries, typedmap.Entry{Key: key, Value: value})
		err = cmp.Or(keyErr, valueErr)
	}
	return ordered, err
}
