// Report runs the benchmarks of package peers, and prints the figures from which docs/performance.md is taken.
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
	rounds = flag.Int("rounds", 21, "times to run each benchmark")
	bench  = flag.String("bench", ".", "benchmarks to run, as for go test")
	svg    = flag.String("svg", "", "a file to draw the speed of encoding in")
)

// A result holds the nanoseconds that one library took for one piece of work, in each round.
type result struct {
	work, library string
	bytesPerOp    float64
	nanos         []float64
}

func find(results []*result, work, library string) *result {
	if i := slices.IndexFunc(results, func(r *result) bool { return r.work == work && r.library == library }); i >= 0 {
		return results[i]
	}
	return nil
}

var benchLine = regexp.MustCompile(`(?m)^Benchmark(\w+)/(\S+)/(\S+)\s+\d+\s+([\d.]+) ns/op(?:\s+([\d.]+) MB/s)?`)

var cpuLine = regexp.MustCompile(`(?m)^cpu: (.*)`)

func main() {
	flag.Parse()
	results, processor, err := measure()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, `%s`, %s %s/%s:\n\n", processor, gf256.Backend(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	printTable(results)
	if *svg != "" {
		if err := writeChart(*svg, "Encoding shards of 64 KiB: one thread, "+gf256.Backend(), results); err != nil {
			log.Fatal(err)
		}
	}
}

// measure repeats the whole list of benchmarks, rather than each one in a row, so that gf256 and
// its peers always run within moments of each other.
func measure() (results []*result, processor string, err error) {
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
			r := find(results, work, library)
			if r == nil {
				r = &result{work: work, library: library}
				results = append(results, r)
			}
			r.nanos = append(r.nanos, nanos)
			if megabytesPerSecond, err := strconv.ParseFloat(field[5], 64); err == nil {
				r.bytesPerOp = megabytesPerSecond * nanos / 1e3
			}
		}
	}
	return results, processor, nil
}

// printTable has a row for each peer of each piece of work.
func printTable(results []*result) {
	fmt.Println("| work | gf256 | peer | peer's result | ratio | range |\n|---|--:|---|--:|--:|--:|")
	for _, theirs := range results {
		ours := find(results, theirs.work, "gf256")
		if ours == nil || ours == theirs {
			continue
		}
		ratios := make([]float64, len(ours.nanos))
		for i := range ratios {
			ratios[i] = theirs.nanos[i] / ours.nanos[i]
		}
		fmt.Printf("| %s | %v | %s | %v | %s× | %s–%s |\n", ours.work, ours, theirs.library, theirs,
			threeDigits(median(ratios)), threeDigits(slices.Min(ratios)), threeDigits(slices.Max(ratios)))
	}
}

func (r *result) gigabytesPerSecond() float64 { return r.bytesPerOp / median(r.nanos) }

func (r *result) String() string {
	switch typical := median(r.nanos); {
	case r.bytesPerOp > 0:
		return threeDigits(r.gigabytesPerSecond()) + " GB/s"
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
