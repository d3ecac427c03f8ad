package tpch

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

const suppliersPerPart = 4

// Days are counted from the first of 1992.
const (
	lastOrderDay = 2405 // 1998-08-02
	currentDay   = 1263 // 1995-06-17
)

type day int

func (d day) String() string {
	return time.Date(1992, 1, 1+int(d), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

type hundredths int

func (h hundredths) String() string {
	if h < 0 {
		return "-" + (-h).String()
	}
	return fmt.Sprintf("%d.%02d", int(h/100), int(h%100))
}

type generator struct {
	random                              *rand.Rand
	exec                                func(statement string)
	suppliers, parts, customers, clerks int
}

func newGenerator(scale float64, exec func(string)) *generator {
	count := func(atScaleOne float64) int { return max(suppliersPerPart, int(atScaleOne*scale+0.5)) }
	return &generator{rand.New(rand.NewPCG(1992, 1998)), exec, count(10_000), count(200_000), count(150_000), count(1_000)}
}

func (g *generator) generate() {
	g.geography()
	g.supplierRows()
	g.customerRows()
	g.partRows()
	g.orderRows()
}

func (g *generator) into(table string) *inserter { return &inserter{table: table, exec: g.exec} }

func (g *generator) between(least, most int) int { return least + g.random.IntN(most-least+1) }

func (g *generator) pick(words []string) string { return words[g.random.IntN(len(words))] }

func (g *generator) text(shortest, longest int) string {
	var text strings.Builder
	length := g.between(shortest, longest)
	for text.Len() < length {
		text.WriteString(g.pick(commentWords))
		text.WriteByte(' ')
	}
	return text.String()[:length]
}

// contact gives the address, nation, phone and balance that suppliers and customers both have.
func (g *generator) contact() string {
	nation := g.random.IntN(len(nations))
	return fmt.Sprintf("'%s', %d, '%d-%d-%d-%d', %v", g.text(10, 40), nation,
		10+nation, g.between(100, 999), g.between(100, 999), g.between(1000, 9999), hundredths(g.between(-999_99, 9999_99)))
}

func (g *generator) geography() {
	region, nation := g.into("region"), g.into("nation")
	for key, name := range regions {
		region.add("%d, '%s', '%s'", key, name, g.text(31, 115))
	}
	for key, n := range nations {
		nation.add("%d, '%s', %d, '%s'", key, n.name, n.region, g.text(31, 114))
	}
	region.flush()
	nation.flush()
}

func (g *generator) supplierRows() {
	supplier := g.into("supplier")
	defer supplier.flush()
	for key := 1; key <= g.suppliers; key++ {
		comment := g.text(25, 100)
		if key%2000 == 7 { // one in 2,000, and one even at a small scale
			comment = "Customer " + g.text(5, 60) + " Complaints"
		}
		supplier.add("%d, 'Supplier#%09[1]d', %s, '%s'", key, g.contact(), comment)
	}
}

func (g *generator) customerRows() {
	customer := g.into("customer")
	defer customer.flush()
	for key := 1; key <= g.customers; key++ {
		customer.add("%d, 'Customer#%09[1]d', %s, '%s', '%s'", key, g.contact(), g.pick(segments), g.text(29, 116))
	}
}

func retailPrice(part int) hundredths { return hundredths(900_00 + part/10%20_001 + 100*(part%1000)) }

// supplierOf gives the nth supplier of a part. The step is short enough that the four differ.
func (g *generator) supplierOf(part, n int) int {
	quarter := g.suppliers / suppliersPerPart
	step := quarter - part/g.suppliers%quarter
	return (part+n*step)%g.suppliers + 1
}

func (g *generator) partRows() {
	part, partsupp := g.into("part"), g.into("partsupp")
	for key := 1; key <= g.parts; key++ {
		var name []string
		for len(name) < 5 {
			if colour := g.pick(colours); !slices.Contains(name, colour) {
				name = append(name, colour)
			}
		}
		maker := g.between(1, 5)
		part.add("%d, '%s', 'Manufacturer#%d', 'Brand#%d%d', '%s %s %s', %d, '%s %s', %v, '%s'",
			key, strings.Join(name, " "), maker, maker, g.between(1, 5), g.pick(grades), g.pick(finishes), g.pick(metals),
			g.between(1, 50), g.pick(containerSizes), g.pick(containerKinds), retailPrice(key), g.text(5, 22))
		for n := range suppliersPerPart {
			partsupp.add("%d, %d, %d, %v, '%s'", key, g.supplierOf(key, n), g.between(1, 9999), hundredths(g.between(1_00, 1000_00)), g.text(49, 198))
		}
	}
	part.flush()
	partsupp.flush()
}

func (g *generator) orderRows() {
	orders, lineitem := g.into("orders"), g.into("lineitem")
	for i := range 10 * g.customers {
		key := i/8*32 + i%8 + 1 // eight of each 32 keys are used
		customer := 0
		for customer%3 == 0 { // a third of the customers never order
			customer = g.between(1, g.customers)
		}
		ordered, lines := day(g.between(0, lastOrderDay)), g.between(1, 7)
		total, openLines := hundredths(0), 0
		for line := range lines {
			charge, open := g.lineRow(lineitem, key, line+1, ordered)
			if total += charge; open {
				openLines++
			}
		}
		status := "P"
		switch openLines {
		case 0:
			status = "F"
		case lines:
			status = "O"
		}
		orders.add("%d, %d, '%s', %v, '%v', '%s', 'Clerk#%09d', 0, '%s'",
			key, customer, status, total, ordered, g.pick(priorities), g.between(1, g.clerks), g.text(19, 78))
	}
	orders.flush()
	lineitem.flush()
}

func (g *generator) lineRow(lineitem *inserter, order, line int, ordered day) (charge hundredths, open bool) {
	part, quantity := g.between(1, g.parts), g.between(1, 50)
	price := retailPrice(part) * hundredths(quantity)
	discount, tax := hundredths(g.between(0, 10)), hundredths(g.between(0, 8))
	shipped, committed := ordered+day(g.between(1, 121)), ordered+day(g.between(30, 90))
	received := shipped + day(g.between(1, 30))
	returned, status := "N", "F"
	if received <= currentDay {
		returned = g.pick([]string{"R", "A"})
	}
	if open = shipped > currentDay; open {
		status = "O"
	}
	lineitem.add("%d, %d, %d, %d, %d, %v, %v, %v, '%s', '%s', '%v', '%v', '%v', '%s', '%s', '%s'",
		order, part, g.supplierOf(part, g.random.IntN(suppliersPerPart)), line, quantity, price, discount, tax,
		returned, status, shipped, committed, received, g.pick(instructions), g.pick(shipModes), g.text(10, 43))
	return price * (100 - discount) / 100 * (100 + tax) / 100, open
}
