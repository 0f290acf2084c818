package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// judge prints the verdict on each operation, given the probe's output and the trace of each line in it.
func judge(arch architecture, backend, labels string, traces []trace) error {
	runs := strings.Split(strings.TrimSpace(labels), "\n")
	if len(runs) != len(traces) {
		return fmt.Errorf("%s on %s: %d runs, but %d traces", backend, arch.name, len(runs), len(traces))
	}
	var failures []error
	isNeeded := func(s step) bool { return strings.HasPrefix(s.at.text, arch.mustRun) }
	if !slices.ContainsFunc(traces, func(t trace) bool { return slices.ContainsFunc(t, isNeeded) }) {
		failures = append(failures, fmt.Errorf("%s on %s: no trace has %q", backend, arch.name, arch.mustRun))
	}
	for len(runs) > 0 {
		n := 1
		for n < len(runs) && runs[n] == runs[0] {
			n++
		}
		var name string
		var zeroTests int
		if _, err := fmt.Sscan(runs[0], &name, &zeroTests); err != nil {
			return err
		}
		label, leak := arch.name+" "+backend+" "+name, findLeak(traces[:n], zeroTests)
		switch planted := strings.HasPrefix(name, "leaky."); {
		case planted && leak == nil:
			failures = append(failures, fmt.Errorf("%s: the planted leak was missed", label))
		case planted:
			fmt.Printf("ok  %s: caught\n", label)
		case leak != nil:
			failures = append(failures, fmt.Errorf("%s: %w", label, leak))
		default:
			fmt.Printf("ok  %s: %d secrets, the same %d instructions\n", label, n, len(traces[0]))
		}
		runs, traces = runs[n:], traces[n:]
	}
	return errors.Join(failures...)
}

// findLeak compares the traces of one operation. Up to zeroTests branches may test a secret,
// provided that they always go the same way.
func findLeak(traces []trace, zeroTests int) error {
	secretBranches := map[*instruction]bool{}
	for _, t := range traces {
		for i, got := range t {
			want := traces[0][i] // both traces finish in end, so neither is a prefix of the other
			switch {
			case got.at != want.at:
				return fmt.Errorf("the path depends on the secret, after %v", t[i-1].at)
			case got.at.unchecked:
				return fmt.Errorf("cannot vouch for %v", got.at)
			case got == want:
			case !got.at.conditional:
				return fmt.Errorf("an address depends on the secret, in %v", got.at)
			default:
				secretBranches[got.at] = true
				if len(secretBranches) > zeroTests {
					return fmt.Errorf("a branch tests the secret, in %v", got.at)
				}
			}
		}
	}
	return nil
}
