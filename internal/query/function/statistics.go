package function

import (
	"math"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func statisticalAggregates() []aggregateRow {
	var rows []aggregateRow
	for names, s := range map[string]varianceKind{
		"var_pop": {}, "var_samp variance": {lost: 1}, "stddev_pop": {root: true}, "stddev_samp stddev": {lost: 1, root: true},
	} {
		rows = append(rows,
			aggregate(names+"(exact) numeric", func(*Context, []value.Type) State { return &exactVariance{varianceKind: s} }),
			aggregate(names+"(double) double", measuring(s.ofMoments)))
	}
	for name, statistic := range map[string]func(m *moments) (f float64, defined bool){
		"covar_pop":  func(m *moments) (float64, bool) { return m.xy / m.n, true },
		"covar_samp": func(m *moments) (float64, bool) { return m.xy / (m.n - 1), m.n > 1 },
		"corr":       func(m *moments) (float64, bool) { return m.xy / math.Sqrt(m.xx*m.yy), m.xx != 0 && m.yy != 0 },
		"regr_avgx":  func(m *moments) (float64, bool) { return m.x / m.n, true },
		"regr_avgy":  func(m *moments) (float64, bool) { return m.y / m.n, true },
		"regr_sxx":   func(m *moments) (float64, bool) { return m.xx, true },
		"regr_syy":   func(m *moments) (float64, bool) { return m.yy, true },
		"regr_sxy":   func(m *moments) (float64, bool) { return m.xy, true },
		"regr_slope": func(m *moments) (float64, bool) { return m.xy / m.xx, m.xx != 0 },
		"regr_intercept": func(m *moments) (float64, bool) {
			return (m.y - m.x*m.xy/m.xx) / m.n, m.xx != 0
		},
		"regr_r2": func(m *moments) (float64, bool) {
			if m.yy == 0 {
				return 1, m.xx != 0
			}
			return m.xy * m.xy / (m.xx * m.yy), m.xx != 0
		},
	} {
		rows = append(rows, aggregate(name+"(double, double) double", measuring(statistic)))
	}
	return append(rows, aggregate("regr_count(double, double) bigint", func(*Context, []value.Type) State { return new(counter) }))
}

// varianceKind says which variance or standard deviation an aggregate computes.
type varianceKind struct {
	lost int64 // degrees of freedom: 1 for a sample
	root bool
}

func (s varianceKind) ofMoments(m *moments) (float64, bool) {
	variance := m.xx / (m.n - float64(s.lost))
	if s.root {
		variance = math.Sqrt(variance)
	}
	return variance, m.n > float64(s.lost)
}

// moments holds the sums of (y, x) pairs and of the products of their deviations
// from the means. It is updated by the method of Youngs and Cramer, which
// avoids subtracting large squares. A single argument is x.
type moments struct {
	n, x, y, xx, yy, xy float64
	statistic           func(m *moments) (f float64, defined bool)
}

func measuring(statistic func(m *moments) (float64, bool)) stateMaker {
	return func(*Context, []value.Type) State { return &moments{statistic: statistic} }
}

func (m *moments) Add(args []value.Value) error {
	if args[0].IsNull() || args[len(args)-1].IsNull() {
		return nil
	}
	y, x := args[0].Float(), args[len(args)-1].Float()
	m.n, m.x, m.y = m.n+1, m.x+x, m.y+y
	if m.n > 1 {
		dx, dy, scale := x*m.n-m.x, y*m.n-m.y, 1/(m.n*(m.n-1))
		if len(args) == 1 {
			m.xx += dx * dx / (m.n * (m.n - 1)) // rounded as in PostgreSQL, to the last digit
		} else {
			m.xx, m.yy, m.xy = m.xx+dx*dx*scale, m.yy+dy*dy*scale, m.xy+dx*dy*scale
		}
	}
	if !isFinite(x) {
		m.xx, m.xy = math.NaN(), math.NaN()
	}
	if !isFinite(y) {
		m.yy, m.xy = math.NaN(), math.NaN()
	}
	return m.checkOverflow()
}

func (m *moments) checkOverflow() error {
	if math.IsInf(m.xx, 0) || math.IsInf(m.yy, 0) {
		return sqlerr.New(sqlerr.NumericOutOfRange, "value out of range: overflow")
	}
	return nil
}

func (m *moments) Merge(other State) error {
	o := other.(*moments)
	if m.n > 0 && o.n > 0 {
		dx, dy, scale := m.x/m.n-o.x/o.n, m.y/m.n-o.y/o.n, m.n*o.n/(m.n+o.n)
		m.xx, m.yy, m.xy = m.xx+dx*dx*scale, m.yy+dy*dy*scale, m.xy+dx*dy*scale
	}
	m.n, m.x, m.y = m.n+o.n, m.x+o.x, m.y+o.y
	m.xx, m.yy, m.xy = m.xx+o.xx, m.yy+o.yy, m.xy+o.xy
	return m.checkOverflow()
}

func (m *moments) Result() (value.Value, error) {
	if f, defined := m.statistic(m); defined && m.n > 0 {
		return value.NewFloat(f), nil
	}
	return null, nil
}

// exactVariance keeps exact sums of integers or decimals and of their squares.
type exactVariance struct {
	varianceKind
	count        int64
	sum, squares value.DecimalSum
}

func (s *exactVariance) Add(args []value.Value) error {
	v := args[0]
	switch v.Kind() {
	case value.Null:
		return nil
	case value.BigInt:
		v = value.NewDecimal(v.Int(), 0)
	}
	square, err := value.MulDecimal(v, v)
	if err != nil {
		return err
	}
	s.count++
	s.sum.Add(v)
	s.squares.Add(square)
	return nil
}

func (s *exactVariance) Merge(other State) error {
	o := other.(*exactVariance)
	s.count += o.count
	s.sum.Merge(&o.sum)
	s.squares.Merge(&o.squares)
	return nil
}

func (s *exactVariance) Result() (value.Value, error) {
	if s.count <= s.lost {
		return null, nil
	}
	sum, err := s.sum.Total()
	if err != nil {
		return null, err
	}
	squares, err := s.squares.Total()
	steps, n := decimalSteps{err}, value.NewDecimal(s.count, 0)
	excess := steps.do(value.SubDecimal, steps.do(value.MulDecimal, n, squares), steps.do(value.MulDecimal, sum, sum))
	if steps.err == nil && value.DecimalSign(excess) <= 0 {
		return value.NewDecimal(0, 0), nil
	}
	variance := steps.do(value.DivDecimal, excess, steps.do(value.MulDecimal, n, value.NewDecimal(s.count-s.lost, 0)))
	if steps.err != nil || !s.root {
		return variance, steps.err
	}
	return squareRootAtScale(variance, variance.Scale())
}
