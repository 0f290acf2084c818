package main

import (
	"fmt"
	"strconv"
	"strings"
)

type instruction struct {
	text, function string
	entry          bool     // the first of its function
	registers      []string // those that make up an address, or that a branch tests
	conditional    bool
	yields         bool // enters the scheduler, after which the function starts again
	unchecked      bool // opaque, or a call to code that is not watched
}

func (in *instruction) String() string { return fmt.Sprintf("%q in %s", in.text, in.function) }

// A step is one executed instruction, with the values of its exposed registers.
type step struct {
	at     *instruction
	values string
}

type trace []step

// A recorder keeps the steps between each call of the probe's begin and end.
type recorder struct {
	traces  []trace
	current trace // nil outside begin and end
}

// record takes an instruction that is about to run, and a way to read the registers.
func (r *recorder) record(in *instruction, valueOf func(register string) string) error {
	next := step{at: in}
	for _, register := range in.registers {
		value := valueOf(register)
		if value == "" {
			return fmt.Errorf("no value of %s for %v", register, in)
		}
		next.values += value
	}
	switch {
	case in.function == "main.begin":
		r.current = trace{next}
	case r.current == nil:
	case in.function == "main.end":
		r.traces, r.current = append(r.traces, append(r.current, next)), nil
	case in.entry:
		r.current = append(r.current.withoutFalseStart(in), next)
	default:
		r.current = append(r.current, next)
	}
	return nil
}

// withoutFalseStart drops the last entry into a function if it only led to the scheduler, which
// happens at moments of the runtime's choosing.
func (t trace) withoutFalseStart(entry *instruction) trace {
	yielded := false
	for i := len(t) - 1; t[i].at.function == entry.function; i-- {
		yielded = yielded || t[i].at.yields
		if t[i].at == entry && yielded {
			return t[:i]
		}
	}
	return t
}

func decode(arch architecture, code program, address uint64, text string) *instruction {
	text = strings.Join(strings.Fields(text), " ")
	if arch.nameBytes != nil {
		text = arch.nameBytes(text)
	}
	function := code.functionAt(address)
	in := &instruction{text: text, function: function.Name, entry: address == function.Value}
	in.registers, in.conditional = arch.exposed(text)
	in.unchecked = arch.opaque.MatchString(text)
	if match := arch.transfer.FindStringSubmatch(text); match != nil {
		callee := code.functionAt(parseHex(match[1])).Name
		in.yields = strings.HasPrefix(callee, "runtime.morestack")
		// The runtime's duff functions are safe, because they clear or copy a fixed number of bytes.
		in.unchecked = !watched(callee) && !in.yields && !strings.HasPrefix(callee, "runtime.duff")
	}
	return in
}

// parseHex returns 0, at which there is no instruction, for anything but hex digits.
func parseHex(digits string) uint64 {
	n, _ := strconv.ParseUint(digits, 16, 64)
	return n
}
