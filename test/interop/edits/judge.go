// Does for Go's yaml.v2 what judge.py does for Python.
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"gopkg.in/yaml.v2"
)

func show(value interface{}) interface{} {
	switch value := value.(type) {
	case []interface{}:
		items := []interface{}{}
		for _, item := range value {
			items = append(items, show(item))
		}
		return items
	case map[interface{}]interface{}:
		entries := map[string]interface{}{}
		for key, item := range value {
			name, isText := key.(string)
			if !isText {
				name = fmt.Sprintf("=%v", key)
			}
			entries[name] = show(item)
		}
		return entries
	case string:
		return "str " + value
	case nil:
		return "NoneType None"
	}
	return fmt.Sprintf("%T %v", value, value)
}

func read(path string) interface{} {
	file, _ := os.Open(path)
	defer file.Close()
	documents := []interface{}{}
	for decoder := yaml.NewDecoder(file); ; {
		var document interface{}
		if err := decoder.Decode(&document); err == io.EOF {
			return show(documents)
		} else if err != nil {
			return "unreadable: " + err.Error()
		} else if document != nil {
			documents = append(documents, document)
		}
	}
}

func main() {
	var paths []string
	json.NewDecoder(os.Stdin).Decode(&paths)
	for _, path := range paths {
		json.NewEncoder(os.Stdout).Encode(read(path))
	}
}
