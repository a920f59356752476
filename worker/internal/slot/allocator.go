//go:build unix

package slot

/*
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static void keep_freed_memory(void) {
#ifdef __GLIBC__
	mallopt(M_ARENA_MAX, 1);
	mallopt(M_MMAP_THRESHOLD, 32 << 20);
	mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}
*/
import "C"

const supported = true

// keepFreedMemory stops the C library from returning CLP's memory to the kernel after each
// LP, only to fault it in again for the next. Page faults also slow the other slots.
func keepFreedMemory() { C.keep_freed_memory() }
