package clp

// #cgo pkg-config: clp
import "C"
