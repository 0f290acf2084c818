package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// QEMU has no GFNI. For those back ends this command starts itself inside Bochs, where it steps
// through the probe with ptrace. The text of the instructions comes along in a file, from objdump.

const listingFile = "listing"

var listingLine = regexp.MustCompile(`(?m)^ *([0-9a-f]+):\t([^#\n]*)`)

func checkInBochs(dir string) error {
	probe, err := build(dir, "internal/timing/probe", "amd64", "-asmflags=all=-D=BOCHS")
	if err != nil {
		return err
	}
	code, err := readProgram(probe)
	if err != nil {
		return err
	}
	all, err := exec.Command("objdump", "--disassemble", "--no-show-raw-insn", probe).Output()
	if err != nil {
		return fmt.Errorf("objdump: %w", err)
	}
	var listing strings.Builder // of the watched functions alone: the guest is slow
	for _, line := range listingLine.FindAllStringSubmatch(string(all), -1) {
		if watched(code.functionAt(parseHex(line[1])).Name) {
			fmt.Fprintln(&listing, line[1], line[2])
		}
	}
	if err := os.WriteFile(filepath.Join(dir, listingFile), []byte(listing.String()), 0o666); err != nil {
		return err
	}

	self, err := build(dir, "internal/timing", "amd64")
	if err != nil {
		return err
	}
	runner, err := filepath.Abs(".ci/bochs")
	if err != nil {
		return err
	}
	bochs := exec.Command(runner, self, "-guest")
	bochs.Dir, bochs.Stdout, bochs.Stderr = dir, os.Stdout, os.Stderr
	return bochs.Run()
}

func checkAsGuest() error {
	const probe = "./probe"
	code, err := readProgram(probe)
	if err != nil {
		return err
	}
	listing, err := os.ReadFile(listingFile)
	if err != nil {
		return err
	}
	texts, known := map[uint64]string{}, map[uint64]*instruction{}
	for line := range strings.Lines(string(listing)) {
		address, text, _ := strings.Cut(line, " ")
		texts[parseHex(address)] = text
	}
	instructionAt := func(address uint64) *instruction {
		if text, ok := texts[address]; ok && known[address] == nil {
			known[address] = decode(amd64, code, address, text)
		}
		return known[address]
	}

	var failures []error
	for _, backend := range []string{"avx2-gfni", "avx512-gfni"} {
		cmd := exec.Command(probe)
		cmd.Env, cmd.Stderr = probeEnv(backend), os.Stderr
		labels, traces, err := singleStep(cmd, code.addressOf("main.begin"), instructionAt)
		if err != nil {
			return fmt.Errorf("tracing %s: %w", backend, err)
		}
		failures = append(failures, judge(amd64, backend, labels, traces))
	}
	return errors.Join(failures...)
}
