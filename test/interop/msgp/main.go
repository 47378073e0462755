// The side of tinylib/msgp. It prints each value that it reads with its type, on standard error, and writes it again.
package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/tinylib/msgp/msgp"
)

func main() {
	rest, err := io.ReadAll(os.Stdin)
	for err == nil && len(rest) > 0 {
		var value interface{}
		var out []byte
		if value, rest, err = msgp.ReadIntfBytes(rest); err != nil {
			break
		}
		if at, ok := value.(time.Time); ok {
			value = at.UTC()
		}
		fmt.Fprintf(os.Stderr, "%T %v\n", value, value)
		out, err = msgp.AppendIntf(nil, value)
		os.Stdout.Write(out)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
