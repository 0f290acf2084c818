// Report runs the benchmarks of package peers, and prints a table as in docs/performance.md.
// Run it from the peers directory. GF256_BACKEND selects the back end, and klauspost follows it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/gf256/gf256"
)

var (
	rounds = flag.Int("rounds", 31, "times to run each benchmark")
	bench  = flag.String("bench", ".", "benchmarks to run, as for go test")
)

// A comparison holds the nanoseconds that one piece of work took in each round.
type comparison struct {
	work, peer   string
	bytesPerOp   float64
	ours, theirs []float64
}

var benchLine = regexp.MustCompile(`(?m)^Benchmark(\w+)/(\S+)/(\S+)\s+\d+\s+([\d.]+) ns/op(?:\s+([\d.]+) MB/s)?`)

var cpuLine = regexp.MustCompile(`(?m)^cpu: (.*)`)

func main() {
	flag.Parse()
	comparisons, processor, err := measure()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, `%s`, %s %s/%s:\n\n", processor, gf256.Backend(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	printTable(comparisons)
}

// measure repeats the whole list of benchmarks, rather than each one in a row, so that gf256 and
// its peer always run within moments of each other.
func measure() (comparisons []*comparison, processor string, err error) {
	tags, processor := "", "Unknown processor"
	if gf256.Backend() == "generic" {
		tags = "purego,noasm" // no assembly on either side
	}
	for range *rounds {
		cmd := exec.Command("go", "test", "-tags", tags, "-run", "^$", "-bench", *bench, "-benchtime", "20ms", "-cpu", "1", ".")
		cmd.Stderr = os.Stderr
		out, err := cmd.Output()
		if err != nil {
			return nil, "", fmt.Errorf("%v: %w\n%s", cmd, err, out)
		}
		if line := cpuLine.FindSubmatch(out); line != nil {
			processor = strings.TrimSpace(string(line[1]))
		}
		for _, field := range benchLine.FindAllStringSubmatch(string(out), -1) {
			work, library := field[1]+" "+field[2], field[3]
			nanos, err := strconv.ParseFloat(field[4], 64)
			if err != nil {
				return nil, "", err
			}
			i := slices.IndexFunc(comparisons, func(c *comparison) bool { return c.work == work })
			if i < 0 {
				i, comparisons = len(comparisons), append(comparisons, &comparison{work: work})
			}
			c := comparisons[i]
			if library != "gf256" {
				c.peer, c.theirs = library, append(c.theirs, nanos)
				continue
			}
			c.ours = append(c.ours, nanos)
			if megabytesPerSecond, err := strconv.ParseFloat(field[5], 64); err == nil {
				c.bytesPerOp = megabytesPerSecond * nanos / 1e3
			}
		}
	}
	return comparisons, processor, nil
}

func printTable(comparisons []*comparison) {
	fmt.Println("| work | gf256 | peer | peer's result | ratio | range |\n|---|--:|---|--:|--:|--:|")
	for _, c := range comparisons {
		ratios := make([]float64, len(c.ours))
		for i := range ratios {
			ratios[i] = c.theirs[i] / c.ours[i]
		}
		fmt.Printf("| %s | %s | %s | %s | %s× | %s–%s |\n", c.work, c.result(c.ours), c.peer, c.result(c.theirs),
			threeDigits(median(ratios)), threeDigits(slices.Min(ratios)), threeDigits(slices.Max(ratios)))
	}
}

func (c *comparison) result(nanos []float64) string {
	switch typical := median(nanos); {
	case c.bytesPerOp > 0:
		return threeDigits(c.bytesPerOp/typical) + " GB/s"
	case typical >= 1e6:
		return threeDigits(typical/1e6) + " ms"
	case typical >= 1e3:
		return threeDigits(typical/1e3) + " µs"
	default:
		return threeDigits(typical) + " ns"
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func threeDigits(v float64) string {
	decimals := 0
	for limit := 100.0; v < limit && decimals < 2; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}
