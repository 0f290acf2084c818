package guard

import (
	"runtime/debug"
	"sort"
	"testing"
	"unsafe"
)

// AtEveryDepth runs test in new goroutines, with less and less of the stack left. Each call that test
// makes is thus, in some run, the one that makes the runtime move the stack.
func AtEveryDepth(test func()) {
	for depth := range 1000 {
		inNewGoroutine(func() { descend(depth, test) })
	}
}

func inNewGoroutine(call func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		call()
	}()
	<-done
}

//go:noinline
func descend(depth int, test func()) {
	if depth == 0 {
		test()
		return
	}
	descend(depth-1, test)
}

// FitsInStack makes the call once, and reports whether it takes at most limit bytes of stack. The answer is exact to
// within a few hundred bytes, for a limit of up to 240 KiB. It leaves out what the system reserves of each stack, which
// is 4 KiB on Windows.
func FitsInStack(t *testing.T, limit int, call func()) bool {
	if builtWith("-race", "-asan", "-msan", "-gcflags") {
		t.Skip("the frames are not those of an ordinary build")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection could shrink the stack, which moves it
	usable := sort.Search(largeStack, func(used int) bool { return movesStack(used, func() {}) })
	return !movesStack(usable-limit, call)
}

const largeStack = 256 << 10

// movesStack reports whether call makes the runtime move a large stack, of which so many bytes are already in use.
func movesStack(used int, call func()) (moved bool) {
	inNewGoroutine(func() {
		growToLargeStack(0)
		var top byte
		before := address(&top)
		callBelow(&top, uintptr(used), call)
		moved = address(&top) != before
	})
	return moved
}

// growToLargeStack grows a new stack to largeStack bytes, because a stack doubles until the frame fits.
//
//go:noinline
func growToLargeStack(i int) byte {
	var frame [largeStack / 2]byte
	return frame[i]
}

// callBelow makes the call at least so many bytes below top.
func callBelow(top *byte, bytes uintptr, call func()) {
	if here := byte(0); address(top)-address(&here) < bytes {
		callBelow(top, bytes, call)
	} else {
		call()
	}
}

//go:nosplit
func address(b *byte) uintptr { return uintptr(unsafe.Pointer(b)) }
