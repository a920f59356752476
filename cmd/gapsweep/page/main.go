// Command page writes gapsweep.html, which reads and solves in a browser, with no install and no server:
//
//	go run ./cmd/gapsweep/page -o bin/gapsweep.html
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/page/bundle"
	"github.com/gapsweep/gapsweep/internal/atomicfile"
)

func main() {
	out, version := flag.String("o", "bin/gapsweep.html", "the `file` to write"), flag.String("version", "devel", "the `version` to show")
	flag.Parse()
	err := os.MkdirAll(filepath.Dir(*out), 0o777)
	if err == nil {
		err = atomicfile.Write(*out, func(w io.Writer) error { return bundle.Write(context.Background(), w, *version) })
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "page:", err)
		os.Exit(1)
	}
}
