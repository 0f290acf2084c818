//go:build !race

package kernel

const raceEnabled = false

func raceAccess(written []byte, read ...[]byte) {}
