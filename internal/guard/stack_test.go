package guard

import "testing"

func TestAKnownFrameFitsInStack(t *testing.T) {
	const frame = largeStack / 2
	for limit, want := range map[int]bool{frame - 256: false, frame + 512: true} {
		if got := FitsInStack(t, limit, func() { growToLargeStack(0) }); got != want {
			t.Errorf("a frame of %d bytes fits in %d: %t", frame, limit, got)
		}
	}
}
