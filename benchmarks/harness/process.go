package harness

import (
	"fmt"
	"os"
	"strings"
)

// WrittenBytes returns how much this process has written so far. It is known only on Linux.
func WrittenBytes() (float64, bool) { return processFigure("io", "wchar") }

func peakResidentKilobytes() (float64, bool) { return processFigure("status", "VmHWM") }

func processFigure(file, name string) (figure float64, known bool) {
	text, _ := os.ReadFile("/proc/self/" + file) // absent on other systems
	_, rest, _ := strings.Cut(string(text), name+":")
	_, err := fmt.Sscan(rest, &figure)
	return figure, err == nil
}
