package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

// peakMegabytes returns the most memory that a finished process held.
func peakMegabytes(state *os.ProcessState) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}

// forgetPeak resets this process's peak, which a child would otherwise inherit.
func forgetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o200) // without it, figures only err upwards
}
