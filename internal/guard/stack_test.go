package guard

import "testing"

func TestStackNeedOfAKnownFrame(t *testing.T) {
	const frame = largeStack / 2
	if got := StackNeed(t, func() { growToLargeStack(0) }); got < frame-256 || got > frame+512 {
		t.Errorf("a frame of %d bytes needs %d", frame, got)
	}
}
