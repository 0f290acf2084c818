//go:build !linux || !amd64

package main

import (
	"errors"
	"os/exec"
)

var singleStep = func(*exec.Cmd, uint64, func(uint64) *instruction) (string, []trace, error) {
	return "", nil, errors.New("-guest needs linux/amd64")
}
