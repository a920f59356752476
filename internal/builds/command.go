package builds

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

// isRelative reports whether a command's k-th argument is a path from the config file's folder.
func isRelative(k int, arg string) bool {
	return k == 0 && strings.Contains(arg, "/") && !filepath.IsAbs(arg) || strings.HasPrefix(arg, "./") || strings.HasPrefix(arg, "../")
}

// isHosts reports whether an absolute path is the system's, and so may differ by host like a program on PATH.
func isHosts(path string) bool {
	return slices.Contains([]string{"/bin", "/sbin", "/usr/bin", "/usr/sbin"}, filepath.Dir(path)) ||
		strings.HasPrefix(path, "/proc/") || strings.HasPrefix(path, "/sys/")
}

// Fill replaces each {name} in a command's arguments by its value. A shell's ${name} stays.
func Fill(args []string, values parameter.Values) []string {
	filled := slices.Clone(args)
	if len(values) == 0 {
		return filled
	}
	var pairs []string
	for name, value := range values {
		pairs = append(pairs, "${"+name+"}", "${"+name+"}", "{"+name+"}", string(value))
	}
	replacer := strings.NewReplacer(pairs...)
	for k, arg := range args {
		filled[k] = replacer.Replace(arg)
	}
	return filled
}

// Forms returns what an argument can become with the values of the lists that it names.
func Forms(arg string, parameters parameter.Space) []string {
	const mostForms = 10_000 // beyond this, it is no path
	forms := []string{arg}
	for _, p := range parameters {
		if !parameter.IsList(p) || !strings.Contains(arg, "{"+p.Name+"}") || len(forms)*len(p.Values) > mostForms {
			continue
		}
		var filled []string
		for _, value := range p.Values {
			filled = append(filled, Fill(forms, parameter.Values{p.Name: value})...)
		}
		forms = filled
	}
	return forms
}

// Resolve returns a command of the build, with its parameters filled in, ready to run from any
// folder: the program, and each argument that starts with ./ or ../, lead to the files on this host.
func (i Installed) Resolve(args []string) (resolved []string, err error) {
	resolved = i.locate(args)
	if resolved[0], err = exec.LookPath(resolved[0]); err != nil {
		if strings.Contains(args[0], " ") {
			err = fmt.Errorf("%w (there is no shell: give each argument as an item of the list)", err)
		}
		return nil, err
	}
	return resolved, nil
}

// CheckProgram refuses a program that is named by a path, and so should be a file of the build, but cannot run.
func (b Build) CheckProgram(program string) (err error) {
	if isRelative(0, program) {
		_, err = Installed{Build: b}.Resolve([]string{program})
	}
	return err
}

// Program is one that a solver runs and that is its host's own. It is no part of a build.
type Program struct {
	Path string `json:"path"`
	Hash string `json:"hash"`
}

// HostProgram returns the program that a command starts, if that is on PATH or the system's,
// and else nil. It looks past env and its variables.
func (h *Hasher) HostProgram(args []string) *Program {
	if filepath.Base(args[0]) == "env" {
		if k := slices.IndexFunc(args[1:], func(arg string) bool { return !strings.Contains(arg, "=") }); k >= 0 {
			args = args[1+k:]
		}
	}
	if strings.Contains(args[0], "/") && !isHosts(args[0]) {
		return nil
	}
	path, err := exec.LookPath(args[0])
	if err != nil {
		return nil
	}
	return h.Program(path)
}

// Program returns nil for one that cannot be read.
func (h *Hasher) Program(path string) *Program {
	file, err := h.File(path)
	if err != nil {
		return nil
	}
	return &Program{Path: path, Hash: file.Hash[:shortLength]}
}
