// Timing checks the compiled code for branches and addresses that depend on secrets.
//
// It single-steps the probe command, and requires each operation to leave the same trace whatever
// the secret. No clock is involved. docs/timing.md has the details.
//
// Run it from the module's root. It uses qemu-user, or with -gfni, Bochs.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

const module = "github.com/gf256/gf256"

var (
	gfni  = flag.Bool("gfni", false, "check the back ends that QEMU cannot run, inside Bochs")
	guest = flag.Bool("guest", false, "be the half of -gfni that runs inside Bochs")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	if *guest {
		return checkAsGuest()
	}
	dir, err := os.MkdirTemp("", "gf256-timing")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if *gfni {
		return checkInBochs(dir)
	}
	return errors.Join(checkUnderQEMU(amd64, dir), checkUnderQEMU(arm64, dir), checkUnderQEMU(arm64ForMacOS(), dir))
}

// build compiles one of this module's commands into dir, as a static Linux program.
func build(dir, command, goarch string, flags ...string) (path string, err error) {
	path = filepath.Join(dir, filepath.Base(command))
	cmd := exec.Command("go", append(append([]string{"build", "-o", path}, flags...), module+"/"+command)...)
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH="+goarch, "CGO_ENABLED=0")
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%v: %w\n%s", cmd, err, out)
	}
	return path, nil
}

// probeEnv selects a back end, and stops the signals that would interrupt a trace.
func probeEnv(backend string) []string {
	return append(os.Environ(), "GF256_BACKEND="+backend, "GODEBUG="+os.Getenv("GODEBUG")+",asyncpreemptoff=1")
}
