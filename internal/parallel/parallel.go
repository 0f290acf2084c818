// Package parallel runs work on other goroutines as if it were the caller's.
package parallel

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// Run calls work(0) to work(n-1), each in a goroutine of its own. All have finished when Run ends. They treat a
// memory fault as the caller's goroutine does, and a panic or a Goexit in one of them becomes the caller's.
//
// The caller only waits: if it worked, the scheduler would hold the newest goroutine back for its thread
// before letting another take it. Yielding first would put the caller behind all of a busy program.
func Run(n int, work func(i int)) {
	panicOnFault := debug.SetPanicOnFault(false) // the only way to read it
	debug.SetPanicOnFault(panicOnFault)

	var running sync.WaitGroup
	running.Add(n)
	ends := make([]struct {
		returned bool
		panic    any
	}, n)
	for i := range n {
		go func() {
			defer running.Done()
			defer func() { ends[i].panic = recover() }()
			debug.SetPanicOnFault(panicOnFault)
			work(i)
			ends[i].returned = true
		}()
	}
	running.Wait()
	for _, end := range ends {
		if end.panic != nil {
			panic(end.panic)
		}
	}
	for _, end := range ends {
		if !end.returned {
			runtime.Goexit()
		}
	}
}
