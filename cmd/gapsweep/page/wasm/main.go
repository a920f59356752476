//go:build js

// Command wasm is the program inside gapsweep.html. It runs in a web worker, and gives that
// worker's script two functions: handle(request, onReply, onProgress), and stop().
package main

import (
	"context"
	"encoding/json"
	"syscall/js"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/page/session"
)

func main() {
	var s session.Session
	stop := func() {}
	js.Global().Set("gapsweep", map[string]any{
		"handle": js.FuncOf(func(_ js.Value, arguments []js.Value) any {
			text, onReply, onProgress := arguments[0].String(), arguments[1], arguments[2]
			s.OnProgress = func(text string) { onProgress.Invoke(text) }
			ctx, cancel := context.WithCancel(context.Background())
			stop = cancel
			go func() { // a call from JavaScript must not wait, and a solve pauses
				defer cancel()
				onReply.Invoke(answer(ctx, &s, text))
			}()
			return nil
		}),
		"stop": js.FuncOf(func(js.Value, []js.Value) any {
			stop()
			return nil
		}),
	})
	select {}
}

func answer(ctx context.Context, s *session.Session, text string) string {
	var request session.Request
	var reply session.Reply
	if err := json.Unmarshal([]byte(text), &request); err != nil {
		reply.Error = err.Error()
	} else {
		reply = s.Handle(ctx, request)
	}
	encoded, _ := json.Marshal(reply) // a reply holds only text and whole numbers
	return string(encoded)
}
