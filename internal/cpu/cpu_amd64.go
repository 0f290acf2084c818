//go:build !purego

package cpu

func cpuid(leaf uint32) (eax, ebx, ecx uint32)
func xcr0() uint32

// ReadX86 asks the processor that the program runs on.
func ReadX86() (c X86) {
	c.MaxLeaf, _, _ = cpuid(0)
	_, _, c.Leaf1ECX = cpuid(1)
	_, c.Leaf7EBX, c.Leaf7ECX = cpuid(7)
	if allSet(c.Leaf1ECX, leaf1OSXSAVE) { // XGETBV faults otherwise
		c.XCR0 = xcr0()
	}
	return c
}
