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
			runtime.RaceReadRange(unsafe.Pointer(&s[0]), len(s))
		}
	}
	if len(written) > 0 {
		runtime.RaceWriteRange(unsafe.Pointer(&written[0]), len(written))
	}
}
