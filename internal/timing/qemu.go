package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"
)

// checkUnderQEMU traces and judges each back end that QEMU can run.
func checkUnderQEMU(arch architecture, dir string) error {
	probe, err := build(dir, "internal/timing/probe", arch.goarch, arch.buildFlags...)
	if err != nil {
		return err
	}
	code, err := readProgram(probe)
	if err != nil {
		return err
	}
	var failures []error
	for _, backend := range arch.backends {
		var labels strings.Builder
		qemu := exec.Command(arch.qemu, "-cpu", "max", "-d", "in_asm,cpu,nochain", "-dfilter", code.watchedRanges(),
			"-D", "/dev/stderr", probe) // by name, so that QEMU buffers its log
		// The two variables are the same option, which was renamed in QEMU 8.1.
		qemu.Env = append(probeEnv(backend), "QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1")
		qemu.Stdout = &labels
		qemuLog, err := qemu.StderrPipe()
		if err != nil {
			return err
		}
		if err := qemu.Start(); err != nil {
			return err
		}
		traces, err := readTraces(qemuLog, arch, code)
		if err := errors.Join(err, qemuLog.Close(), qemu.Wait()); err != nil {
			return fmt.Errorf("tracing %s on %s: %w", backend, arch.name, err)
		}
		failures = append(failures, judge(arch, backend, labels.String(), traces))
	}
	return errors.Join(failures...)
}

// disassembly matches an address, the instruction's bytes, and its text.
var disassembly = regexp.MustCompile(`^0x(\w+): +(?:[0-9a-f]{2} |[0-9a-f]{8} )+ +([a-z.].*)$`)

// readTraces returns the steps between each call of the probe's begin and end. QEMU's log has each
// instruction's text when it is first met, and the registers each time before it runs.
func readTraces(log io.Reader, arch architecture, code program) ([]trace, error) {
	var (
		r     recorder
		dump  []byte
		known = map[uint64]*instruction{}
	)
	lines := bufio.NewScanner(log)
	lines.Buffer(make([]byte, 1<<16), 1<<20)
	for lines.Scan() {
		line := lines.Bytes()
		if bytes.HasPrefix(line, []byte("0x")) {
			if match := disassembly.FindStringSubmatch(string(line)); match != nil {
				if address := parseHex(match[1]); known[address] == nil {
					known[address] = decode(arch, code, address, match[2])
				}
			}
			continue
		}
		dump = append(append(dump, line...), ' ')
		if !bytes.HasPrefix(line, []byte(arch.lastLine)) {
			continue
		}
		in := known[parseHex(registerValue(dump, arch.pc))]
		if in == nil {
			return nil, fmt.Errorf("no disassembly for %s", dump)
		}
		if err := r.record(in, func(register string) string { return registerValue(dump, register) }); err != nil {
			return nil, err
		}
		dump = dump[:0]
	}
	return r.traces, lines.Err()
}

// registerValue finds "NAME=digits" in a dump. QEMU pads short x86 names, as in "R8 =".
func registerValue(dump []byte, name string) string {
	for _, label := range []string{name + "=", name + " ="} {
		if i := bytes.LastIndex(dump, []byte(label)); i >= 0 {
			value, _, _ := bytes.Cut(dump[i+len(label):], []byte(" "))
			return string(value)
		}
	}
	return ""
}
