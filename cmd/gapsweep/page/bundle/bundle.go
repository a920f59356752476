// Package bundle builds gapsweep.html: one file with the page, its program as WebAssembly, and the examples.
package bundle

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"text/template"
)

//go:embed assets
var assets embed.FS

const module = "github.com/gapsweep/gapsweep"

// Write compiles the program and writes the page. It needs the go command, and must run inside the checkout.
func Write(ctx context.Context, w io.Writer, version string) error {
	root, err := goCommand(ctx, "list", "-m", "-f", "{{.Dir}}", module)
	if err != nil {
		return err
	}
	goRoot, err := goCommand(ctx, "env", "GOROOT")
	if err != nil {
		return err
	}
	// Go's own glue between WebAssembly and JavaScript must be that of the compiler.
	glue, glueErr := os.ReadFile(filepath.Join(goRoot, "lib", "wasm", "wasm_exec.js"))
	examples, examplesErr := readExamples(filepath.Join(root, "examples", "planning"))
	program, err := compile(ctx, version)
	if err := errors.Join(err, glueErr, examplesErr); err != nil {
		return err
	}
	style, script := asset("page.css"), `"use strict";`+"\n"+asset("base64.js", "dom.js", "engine.js", "reading.js", "plan.js", "page.js")
	// All of these are gapsweep's own, or base64, or JSON with < escaped: none can end its element.
	return template.Must(template.New("").Parse(asset("page.html"))).Execute(w, map[string]string{
		"Version": template.HTMLEscapeString(version), "Style": style, "StyleHash": hash(style), "Script": script, "ScriptHash": hash(script),
		"Worker": asset("files.js") + string(glue) + asset("base64.js", "worker.js"), "Examples": examples, "Program": program,
	})
}

func asset(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		content, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err) // the names are constants
		}
		text.Write(content)
	}
	return text.String()
}

// hash lets the page's policy allow one script or style, and no other.
func hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func goCommand(ctx context.Context, arguments ...string) (string, error) {
	var problems strings.Builder
	command := exec.CommandContext(ctx, "go", arguments...)
	command.Env, command.Stderr = append(os.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0"), &problems
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", arguments[0], err, &problems)
	}
	return strings.TrimSpace(string(output)), nil
}

// compile returns the program, gzipped, in base64.
func compile(ctx context.Context, version string) (_ string, err error) {
	dir, err := os.MkdirTemp("", "gapsweep-page-")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "gapsweep.wasm")
	flags := "-s -w -X " + module + "/internal/version.stamped=" + version
	if _, err := goCommand(ctx, "build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", path, module+"/cmd/gapsweep/page/wasm"); err != nil {
		return "", err
	}
	program, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err = packer.Write(program)
	err = errors.Join(err, packer.Close())
	return base64.StdEncoding.EncodeToString(packed.Bytes()), err
}

// Example is an entry of examples/planning/index.json: files in its folder, then flags with their values.
type Example struct {
	Folder    string   `json:"folder"`
	Title     string   `json:"title"`
	Arguments []string `json:"arguments"`
	// Contents has those of the files, by name.
	Contents map[string][]byte `json:"contents"`
}

// Examples reads the examples in a folder.
func Examples(dir string) (examples []Example, err error) {
	index, err := os.ReadFile(filepath.Join(dir, "index.json"))
	if err == nil {
		err = json.Unmarshal(index, &examples)
	}
	for k := 0; k < len(examples) && err == nil; k++ {
		examples[k].Contents = map[string][]byte{}
		for _, name := range examples[k].Arguments {
			if strings.HasPrefix(name, "--") || err != nil {
				break
			}
			examples[k].Contents[name], err = os.ReadFile(filepath.Join(dir, examples[k].Folder, name))
		}
	}
	return examples, err
}

func readExamples(dir string) (string, error) {
	examples, err := Examples(dir)
	if err != nil {
		return "", err
	}
	encoded, err := json.Marshal(examples)
	return string(encoded), err
}
