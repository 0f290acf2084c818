package kernel

import "os"

// A Backend is one implementation of all the kernels. Only those in [Available] may be used.
// Each dispatch file numbers and names those of its architecture.
type Backend uint8

// Generic is the back end in portable Go.
const Generic Backend = 0

func (b Backend) String() string { return names[b] }

// Weights are what a back end takes for an operation on [MinWidth] bytes, in nanoseconds. They only choose
// between routes. The calibrate command checks and refits them; these are from an AMD Zen 5.
type Weights struct {
	Product   float64 // one of the many in Apply
	Butterfly float64 // of two rows
}

var genericWeights = Weights{8, 43}

// Weights returns those of b.
func (b Backend) Weights() *Weights { return &weights[b] }

// Available returns the back ends that this build and this CPU can run, the fastest first.
func Available() []Backend { return append(accelerated(), Generic) }

// Preferred returns the back end that GF256_BACKEND names if it is available, or else the fastest.
func Preferred() Backend {
	usable, name := Available(), os.Getenv("GF256_BACKEND")
	for _, b := range usable {
		if b.String() == name {
			return b
		}
	}
	return usable[0]
}
