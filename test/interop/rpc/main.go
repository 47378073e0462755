// A peer for rpc.test.ts: net/rpc with ugorji's codec for MessagePack-RPC.
// With no argument it serves on its standard streams; given an address on loopback, it calls the server there.
package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/rpc"
	"os"
	"time"

	"github.com/ugorji/go/codec"
)

type Order struct {
	ID    uint64
	Items []string
	Photo []byte
	At    time.Time
}

type Shop struct{}

func (Shop) Next(order Order, next *Order) error {
	*next = Order{order.ID + 1, append(order.Items, "größe"), order.Photo, order.At.Add(time.Second)}
	return nil
}

func (Shop) Echo(value interface{}, same *interface{}) error {
	*same = value
	return nil
}

func (Shop) Sleep(ms int, slept *int) error {
	time.Sleep(time.Duration(ms) * time.Millisecond)
	*slept = ms
	return nil
}

func (Shop) Fail(text string, _ *int) error { return errors.New(text) }

type stdio struct {
	io.Reader
	io.WriteCloser
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	handle := &codec.MsgpackHandle{WriteExt: true}
	if len(os.Args) == 1 {
		check(rpc.Register(Shop{}))
		rpc.ServeCodec(codec.MsgpackSpecRpc.ServerCodec(stdio{os.Stdin, os.Stdout}, handle))
		return
	}
	conn, err := net.Dial("tcp", os.Args[1])
	check(err)
	client := rpc.NewClientWithCodec(codec.MsgpackSpecRpc.ClientCodec(conn, handle))

	var next Order
	check(client.Call("Shop.Next", Order{1 << 63, []string{"tea"}, []byte{0, 255}, time.Unix(5, 0)}, &next))
	fmt.Println(next.ID, next.Items, next.Photo, next.At.Unix())

	// A ServerError leaves the connection open; an error that Go could not read would end it.
	for _, method := range []string{"plain", "typed", "empty", "constructor"} {
		err := client.Call(method, 0, new(int))
		fmt.Printf("%T %v\n", err, err)
	}

	calls := make([]*rpc.Call, 500)
	for index := range calls {
		calls[index] = client.Go("add", codec.MsgpackSpecRpcMultiArgs{index, 1}, new(int), nil)
	}
	right := 0
	for index, call := range calls {
		check((<-call.Done).Error)
		if *call.Reply.(*int) == index+1 {
			right++
		}
	}
	fmt.Println(right)
	check(client.Close())
}
