package guard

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
