// Package peers compares gf256 with other libraries, in results and in speed. It is a module of
// its own so that gf256 has no dependencies.
//
// Each benchmark is named Work/case/library, and runs gf256 beside its peers on the same data.
// The report command turns them into a table and a chart, for docs/performance.md and the README.
package peers
