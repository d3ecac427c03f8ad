package exec

import (
	"time"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// Measurement is what a node did in the last execution, summed over its runs.
type Measurement struct {
	Rows, Loops int64
	Time        time.Duration // that of its inputs included
}

// Measured returns the measurement of a node, if the program was compiled with Analyze.
func (p *Program) Measured(n plan.Node) Measurement {
	if m := p.compiler.measured[n]; m != nil {
		return *m
	}
	return Measurement{}
}

type meter struct {
	Measurement
	input Iterator
}

func (c *Compiler) measure(n plan.Node) Iterator {
	m := &meter{}
	put(&c.measured, n, &m.Measurement)
	c.AtStart(func() { m.Measurement = Measurement{} })
	m.input = c.node(n)
	return m
}

func (m *meter) Open() {
	start := time.Now()
	m.Loops++
	m.input.Open()
	m.Time += time.Since(start)
}

func (m *meter) Next() bool {
	start := time.Now()
	found := m.input.Next()
	m.Time += time.Since(start)
	if found {
		m.Rows++
	}
	return found
}
