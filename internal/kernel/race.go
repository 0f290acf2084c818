//go:build race

package kernel

import (
	"runtime"
	"unsafe"
)

// The race detector cannot see into assembly, so each kernel tells it what is read and written.
// That leaves out the tables, which nothing writes once they are built.
const raceEnabled = true

func raceAccess(written []byte, read ...[]byte) {
	for _, s := range read {
		if len(s) > 0 {
			runtime.RaceReadRange(unescaped(s), len(s))
		}
	}
	if len(written) > 0 {
		runtime.RaceWriteRange(unescaped(written), len(written))
	}
}

// unescaped hides the address of s from escape analysis. The runtime does not keep it, but does not say
// so, and every slice that a kernel is given would move to the heap. A pointer check would be a call, which
// can move the stack while the address is only a number.
//
//go:nocheckptr
func unescaped(s []byte) unsafe.Pointer {
	address := uintptr(unsafe.Pointer(&s[0]))
	return *(*unsafe.Pointer)(unsafe.Pointer(&address))
}
