package guard

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

// AtEveryDepth runs test in new goroutines, with less and less of the stack left. Each call that test
// makes is thus, in some run, the one that makes the runtime move the stack.
func AtEveryDepth(test func()) {
	for depth := range 1000 {
		done := make(chan struct{})
		go func() {
			defer close(done)
			descend(depth, test)
		}()
		<-done
	}
}

//go:noinline
func descend(depth int, test func()) {
	if depth == 0 {
		test()
		return
	}
	descend(depth-1, test)
}

const childVariable = "GF256_STACK_TEST"

// FitInStack checks that each call leaves a new goroutine with a stack of at most limit bytes. The
// runtime ends a process that exceeds its limit, so the calls run in a copy of the test's own.
func FitInStack(t *testing.T, limit int, calls map[string]func()) {
	t.Helper()
	if os.Getenv(childVariable) == t.Name() {
		for name, call := range calls {
			fmt.Println("calling", name)
			done := make(chan struct{})
			old := debug.SetMaxStack(limit)
			go func() {
				defer close(done)
				call()
			}()
			<-done
			debug.SetMaxStack(old)
		}
		return
	}
	if testing.Short() || builtWith("-race", "-asan", "-msan", "-gcflags") {
		t.Skip("an emulator cannot start the copy, and the limits are those of an ordinary build")
	}
	child := exec.Command(os.Args[0], "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
	child.Env = append(os.Environ(), childVariable+"="+t.Name(), "GOGC=off")
	if out, err := child.CombinedOutput(); err != nil || bytes.Count(out, []byte("calling")) != len(calls) {
		t.Errorf("with a stack of %d bytes: %v\n%.3000s", limit, err, out)
	}
}

func builtWith(flags ...string) bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool { return slices.Contains(flags, s.Key) })
}
