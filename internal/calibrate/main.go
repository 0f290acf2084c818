// Calibrate checks the weights by which package fft chooses a route. It times the matrix and each level of the FFT over
// a grid of erasure codes, and prints how much slower the chosen route is than the fastest. It then prints how much
// time each weight saves, and fits the two weights of the back end anew. GF256_BACKEND selects the back end.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/gf256/gf256/internal/arith"
	"github.com/gf256/gf256/internal/fft"
)

var (
	rounds  = flag.Int("rounds", 5, "times to run each route")
	largest = flag.Int("bytes", 32<<20, "the most that a job has, in all its shards")
	above   = flag.Float64("above", 5, "list the jobs that lose at least so many percent; 0 for all")
)

func main() {
	flag.Parse()
	jobs := grid()
	if len(jobs) == 0 || *rounds < 1 {
		log.Fatal("nothing to time: raise -bytes or -rounds")
	}
	rng, memory := rand.New(rand.NewPCG(1, 2)), make([]byte, *largest)
	rand.NewChaCha8([32]byte{}).Read(memory)
	for _, j := range jobs {
		j.measure(rng, memory, *rounds)
	}
	printLosses(jobs)
	printEarnings(jobs)
	printRefit(jobs)
}

func grid() (jobs []*job) {
	for _, shape := range [][2]int{
		{10, 4}, {12, 4}, {8, 8}, {12, 8}, {12, 12}, {10, 20}, {16, 16}, {20, 20}, {12, 40}, {64, 16},
		{50, 20}, {32, 32}, {29, 51}, {100, 30}, {38, 90}, {64, 64}, {60, 100}, {128, 128}, {192, 64}, {200, 16}, {224, 32},
	} {
		data, parity := shape[0], shape[1]
		for _, size := range []int{256, 1 << 10, 4 << 10, 64 << 10, 1 << 20} {
			for format := range formats {
				for _, j := range []job{{}, {verify: true}, {lost: parity / 2}, {lost: parity}} {
					j.format, j.data, j.parity, j.size = format, data, parity, size
					if (data+parity)*size <= *largest {
						jobs = append(jobs, &j)
					}
				}
			}
		}
	}
	return jobs
}

func meanLoss(jobs []*job) (sum float64) {
	for _, j := range jobs {
		sum += j.loss()
	}
	return sum / float64(len(jobs))
}

func printLosses(jobs []*job) {
	fmt.Printf("%-44s %6s %7s %5s  ns by the matrix (route 0), and at levels 2 to 8\n",
		arith.Backend, "chosen", "fastest", "loss")
	worst := 0.0
	for _, j := range jobs {
		worst = max(worst, j.loss())
		if j.loss() >= *above {
			fmt.Printf("%-44v %6d %7d %4.0f%%  %.0f %.0f\n",
				j, j.chosen(), j.fastest(), j.loss(), j.nanos[0], j.nanos[fft.MinLevel:])
		}
	}
	fmt.Printf("\n%d jobs lose %.1f%% on average, and %.0f%% at worst.\n\n", len(jobs), meanLoss(jobs), worst)
}

// printEarnings sets each weight to 0 in turn, and prints the job that this slows down most. That slowdown is what the
// weight earns. A weight that earns less than 5% on every back end can be removed.
func printEarnings(jobs []*job) {
	w, shared := arith.Backend.Weights(), &fft.Overheads
	for _, weight := range []struct {
		name  string
		value *float64
	}{
		{"Product", &w.Product}, {"Butterfly", &w.Butterfly},
		{"Scratch", &shared.Scratch}, {"Move", &shared.Move},
		{"PlanRow", &shared.PlanRow}, {"PlanEntry", &shared.PlanEntry},
	} {
		fitted, most, where := *weight.value, 1.0, "any job"
		for _, j := range jobs {
			with := j.nanos[j.chosen()]
			*weight.value = 0
			if ratio := j.nanos[j.chosen()] / with; ratio > most {
				most, where = ratio, j.String()
			}
			*weight.value = fitted
		}
		fmt.Printf("%-9s = %-4g earns up to %4.0f%%, on %s\n", weight.name, fitted, 100*(most-1), where)
	}
}

// printRefit searches for the two weights of the back end that give the least mean loss. It first tries values from a
// tenth to ten times the present weights, and then searches around the best pair in finer steps.
func printRefit(jobs []*job) {
	w := arith.Backend.Weights()
	best, least := *w, meanLoss(jobs)
	for _, step := range []float64{1.8, 1.15, 1.04} {
		around := best
		for i := range 9 * 9 {
			w.Product = around.Product * math.Pow(step, float64(i/9-4))
			w.Butterfly = around.Butterfly * math.Pow(step, float64(i%9-4))
			if loss := meanLoss(jobs); loss < least {
				best, least = *w, loss
			}
		}
	}
	fmt.Printf("\nWith the Weights {%.3g, %.3g}, they would lose %.1f%% on average.\n",
		best.Product, best.Butterfly, least)
}
